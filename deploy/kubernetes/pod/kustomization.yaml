# What every pod gets, whether it serves or solves.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
namespace: asra
labels:
  - pairs: {app.kubernetes.io/name: asra}
    includeSelectors: true
configMapGenerator:
  # Each solver and each of up to four readers may take this much. The service stops one that takes more.
  - name: asra-limits
    literals: [ASRA_WORKERS=2, ASRA_WORKER_MEMORY_MB=1150]
patches:
  - path: pod.yaml
    target: {kind: Deployment}
