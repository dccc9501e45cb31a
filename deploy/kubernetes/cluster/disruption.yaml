apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: asra-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/component: api}
