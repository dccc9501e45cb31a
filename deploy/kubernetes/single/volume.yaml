apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: asra-jobs
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
