uri: ${oc.env:MLFLOW_TRACKING_URI}
experiment: hkdist
wait_seconds: 300
