apiVersion: v1
kind: Service
metadata:
  name: asra
spec:
  selector: {app.kubernetes.io/component: api}
  ports:
    - {name: http, port: 8000, targetPort: http}
---
# For Prometheus, which must also reach a replica that is not ready.
apiVersion: v1
kind: Service
metadata:
  name: asra-replicas
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/component: api}
  ports:
    - {name: http, port: 8000, targetPort: http}
