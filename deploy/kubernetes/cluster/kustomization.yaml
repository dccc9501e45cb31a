# Replicas that serve and workers that solve, on a PostgreSQL and a Redis that you provide.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base, worker.yaml, disruption.yaml]
components: [../pod]
patches:
  - path: back-ends.yaml
    target: {kind: Deployment}
replicas:
  - {name: asra-api, count: 2}
  - {name: asra-worker, count: 2}
images:
  - {name: asra-planner, newName: registry.example.com/asra-planner, newTag: 0.1.0}
