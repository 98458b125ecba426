# Scales the workers from zero on the core time that could be spent in the next minute. The number of
# slices would not do, since they differ in length and some must wait their turn. Nor would the queue's
# length: it misses unacknowledged messages, and the dispatcher keeps it short.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: nehive-worker
spec:
  scaleTargetRef:
    name: nehive-worker
  minReplicaCount: 0
  # A worker takes a connection, and PostgreSQL allows 100 by default.
  maxReplicaCount: 32
  pollingInterval: 10
  cooldownPeriod: 120
  triggers:
    - type: postgresql
      authenticationRef:
        name: nehive-database
      metadata:
        query: select ceil(coalesce(sum(runnable_core_seconds), 0))::bigint from nehive.campaign_progress where state = 'running'
        # For each pod: a minute of four cores.
        targetQueryValue: "240"
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: nehive-database
spec:
  secretTargetRef:
    - {parameter: connection, name: nehive, key: analyst-database-url}
