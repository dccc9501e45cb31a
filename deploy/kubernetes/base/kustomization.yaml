# What both set-ups share. Apply single/ or cluster/, not this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [api.yaml, service.yaml]
