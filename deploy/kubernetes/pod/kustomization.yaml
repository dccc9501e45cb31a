# What every pod gets, whether it serves or solves.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
namespace: asra
labels:
  - pairs: {app.kubernetes.io/name: asra}
    includeSelectors: true
patches:
  - path: pod.yaml
    target: {kind: Deployment}
