apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: nehive
resources:
  - namespace.yaml
  - secret.yaml # Copy secret.example.yaml and fill it in.
  - coordinator.yaml
  - worker.yaml
  - keda.yaml # Without KEDA, drop this line and use kubectl scale.
images:
  - name: nehive
    newName: registry.example.org/nehive # Where you pushed the image of deploy/Dockerfile.
    newTag: 0.1.0
