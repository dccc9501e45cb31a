apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      automountServiceAccountToken: false
      # The Service named asra would otherwise set ASRA_PORT to tcp://...
      enableServiceLinks: false
      # Longer than the preStop pause and ASRA_DRAIN_S together, so that running jobs can end.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: asra
          image: asra-planner
          envFrom:
            - configMapRef: {name: asra-limits}
            - secretRef: {name: asra}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            # Above all that asra-limits lets the processes take: at this limit the whole container is killed.
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
