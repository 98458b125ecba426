# Scales the workers from zero on the slices left in running campaigns. The queue's length would not
# do: it misses unacknowledged messages, and the dispatcher keeps it short.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: nehive-worker
spec:
  scaleTargetRef:
    name: nehive-worker
  minReplicaCount: 0
  # A worker takes two connections, and PostgreSQL allows 100 by default.
  maxReplicaCount: 32
  pollingInterval: 10
  cooldownPeriod: 120
  triggers:
    - type: postgresql
      authenticationRef:
        name: nehive-database
      metadata:
        query: select coalesce(sum(slices_total - slices_done - slices_failed), 0) from nehive.campaign_progress where state = 'running'
        # Slices per pod: a minute of default slices on four cores.
        targetQueryValue: "120"
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: nehive-database
spec:
  secretTargetRef:
    - {parameter: connection, name: nehive, key: analyst-database-url}
