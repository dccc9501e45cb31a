# Named one by one, so that a pod whose Secret lacks either does not start.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      containers:
        - name: asra
          env:
            - name: ASRA_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: asra, key: ASRA_DATABASE_URL}
            - name: ASRA_BROKER_URL
              valueFrom:
                secretKeyRef: {name: asra, key: ASRA_BROKER_URL}
