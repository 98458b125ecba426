# Copy this to secret.yaml, which git ignores. KEDA connects from its own namespace, so give full
# host names. The three database URLs may all be the owner's; deploy/grants.sql makes narrower roles.
apiVersion: v1
kind: Secret
metadata:
  name: nehive
stringData:
  owner-database-url: postgresql://nehive:PASSWORD@db.example.org/nehive
  worker-database-url: postgresql://node:PASSWORD@db.example.org/nehive
  analyst-database-url: postgresql://keda:PASSWORD@db.example.org/nehive
  amqp-url: amqp://nehive:PASSWORD@mq.example.org/%2f
  # For the dashboard: openssl rand -hex 16. The coordinator does not start while it is empty.
  token: ""
