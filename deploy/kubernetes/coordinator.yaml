apiVersion: apps/v1
kind: Deployment
metadata:
  name: nehive-coordinator
spec:
  replicas: 1
  selector:
    matchLabels: {app: nehive-coordinator}
  template:
    metadata:
      labels: {app: nehive-coordinator}
    spec:
      terminationGracePeriodSeconds: 15
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: nehive
          command: [nehive, serve, --listen, "0.0.0.0:8642"]
          ports:
            - {name: http, containerPort: 8642}
          env:
            - name: NEHIVE_LOG_FORMAT
              value: json
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: {name: nehive, key: owner-database-url}
            - name: AMQP_URL
              valueFrom:
                secretKeyRef: {name: nehive, key: amqp-url}
            - name: NEHIVE_TOKEN
              valueFrom:
                secretKeyRef: {name: nehive, key: token}
          # It checks every result, and now and then runs a slice itself.
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {cpu: "2", memory: 1Gi}
          # Not /healthz: it fails while a service is down, which no restart cures, and which is when
          # the dashboard is wanted.
          readinessProbe:
            tcpSocket: {port: http}
          livenessProbe:
            tcpSocket: {port: http}
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: nehive-coordinator
spec:
  selector: {app: nehive-coordinator}
  ports:
    - {name: http, port: 8642, targetPort: http}
