# A job for a KubeRay whose authOptions take a secretName.
# Push the image of jobs/Dockerfile, set its name and the MLflow server below, then:
#
#   kubectl create secret generic hkdist-ray-token --from-literal=auth_token="$(openssl rand -hex 32)"
#   (create a PersistentVolumeClaim named hkdist-runs, which keeps the checkpoints)
#   (start the MLflow server with --allowed-hosts mlflow:5000, or it answers 403 to that name)
#   kubectl apply -f jobs/rayjob.yaml
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: hkdist-train
spec:
  entrypoint: python -m hkdist.train ray=cluster tracking=server output_dir=/runs data=mixed train.batch_size=64
  runtimeEnvYAML: |
    env_vars:
      MLFLOW_TRACKING_URI: http://mlflow:5000
  shutdownAfterJobFinishes: true
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: &image hkdist:0.1.0
          env:
            - name: RAY_AUTH_MODE
              value: token
            - name: RAY_AUTH_TOKEN
              valueFrom:
                secretKeyRef: {name: hkdist-ray-token, key: auth_token}
  rayClusterSpec:
    rayVersion: "2.61.0"
    # The operator needs the token too, to ask how the job is doing. It passes it to the Ray pods.
    authOptions: {mode: token, secretName: hkdist-ray-token}
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # the head is left to the driver
        disable-usage-stats: "true"
      template:
        spec:
          containers:
            - name: head
              image: *image
              resources:
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts: [{name: runs, mountPath: /runs}]
          securityContext: {fsGroup: 1000}
          volumes: [{name: runs, persistentVolumeClaim: {claimName: hkdist-runs}}]
    workerGroupSpecs:
      - groupName: workers
        replicas: 2
        minReplicas: 1
        maxReplicas: 8
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                resources:
                  limits: {cpu: "8", memory: 12Gi}
