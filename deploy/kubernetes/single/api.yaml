apiVersion: apps/v1
kind: Deployment
metadata:
  name: asra-api
spec:
  replicas: 1
  # Only one process can hold the data folder.
  strategy: {type: Recreate}
  template:
    spec:
      containers:
        - name: asra
          volumeMounts:
            - {name: jobs, mountPath: /data}
      volumes:
        - name: jobs
          persistentVolumeClaim: {claimName: asra-jobs}
