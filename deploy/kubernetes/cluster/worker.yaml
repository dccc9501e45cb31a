apiVersion: apps/v1
kind: Deployment
metadata:
  name: asra-worker
spec:
  selector:
    matchLabels: {app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/component: worker}
    spec:
      containers:
        - name: asra
          args: [worker]
