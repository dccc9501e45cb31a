# One pod that serves and solves, with its jobs in SQLite on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base, volume.yaml]
components: [../pod]
patches:
  - path: api.yaml
images:
  - {name: asra-planner, newName: registry.example.com/asra-planner, newTag: 0.1.0}
