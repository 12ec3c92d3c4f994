#!/usr/bin/env bash
# Runs hkdist as a Ray job: jobs/submit.sh train|evaluate [KEY=VALUE...]
#
# RAY_ADDRESS          the cluster's dashboard, such as http://head:8265
# RAY_AUTH_TOKEN       its token, unless ~/.ray/auth_token holds it
# MLFLOW_TRACKING_URI  an MLflow server that the head can reach
set -euo pipefail

command=${1:?usage: submit.sh train|evaluate [KEY=VALUE...]}
: "${RAY_ADDRESS:?set it to the address of the Ray dashboard}"
: "${MLFLOW_TRACKING_URI:?set it to an MLflow server}"
export RAY_AUTH_MODE=${RAY_AUTH_MODE:-token}

exec ray job submit -- python -m "hkdist.$command" \
    ray=cluster "tracking.uri='$MLFLOW_TRACKING_URI'" tracking.wait_seconds=300 "${@:2}"
