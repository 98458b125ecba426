apiVersion: apps/v1
kind: Deployment
metadata:
  name: nehive-worker
spec:
  # No replicas here: keda.yaml sets them.
  selector:
    matchLabels: {app: nehive-worker}
  template:
    metadata:
      labels: {app: nehive-worker}
    spec:
      terminationGracePeriodSeconds: 15
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: nehive
          command: [nehive-worker, --listen, "0.0.0.0:8642"]
          ports:
            - {name: http, containerPort: 8642}
          env:
            - name: NEHIVE_LOG_FORMAT
              value: json
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: {name: nehive, key: worker-database-url}
            - name: AMQP_URL
              valueFrom:
                secretKeyRef: {name: nehive, key: amqp-url}
          # The worker runs one thread for each CPU of its limit. Its searches take up to 1 GiB, and
          # fit themselves to a lower limit; a lower request would only get the pod evicted.
          resources:
            requests: {cpu: "4", memory: 1536Mi}
            limits: {cpu: "4", memory: 1536Mi}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          # Not /healthz: it fails while a service is down, which no restart cures.
          livenessProbe:
            tcpSocket: {port: http}
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
