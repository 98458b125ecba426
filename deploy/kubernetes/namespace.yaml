apiVersion: v1
kind: Namespace
metadata:
  name: nehive
  labels:
    pod-security.kubernetes.io/enforce: restricted
