#!/usr/bin/env bash
# Runs hkdist as a Ray job: jobs/submit.sh train|evaluate [KEY=VALUE...]
#
# RAY_API_SERVER_ADDRESS  the cluster's dashboard, such as http://head:8265
# RAY_AUTH_TOKEN          its token, unless ~/.ray/auth_token holds it
# MLFLOW_TRACKING_URI     an MLflow server that the head can reach, started with
#                         --allowed-hosts HOST:PORT as they stand in this URI
#
# MLflow's credentials go along, if they are set. Whoever can list the cluster's jobs can read them.
set -euo pipefail

command=${1:?usage: submit.sh train|evaluate [KEY=VALUE...]}
export RAY_API_SERVER_ADDRESS=${RAY_API_SERVER_ADDRESS:-${RAY_ADDRESS:-}}
: "${RAY_API_SERVER_ADDRESS:?set it to the address of the Ray dashboard}"
: "${MLFLOW_TRACKING_URI:?set it to an MLflow server}"
export RAY_AUTH_MODE=${RAY_AUTH_MODE:-token}

# In a private file, since any user can read a command line.
environment=$(mktemp)
trap 'rm -f "$environment"' EXIT
python - > "$environment" << 'END'
import json, os
names = [f"MLFLOW_TRACKING_{kind}" for kind in ("USERNAME", "PASSWORD", "TOKEN")]
print(json.dumps({"env_vars": {name: os.environ[name] for name in names if name in os.environ}}))
END

ray job submit --runtime-env "$environment" -- python -m "hkdist.$command" \
    ray=cluster "tracking.uri='$MLFLOW_TRACKING_URI'" tracking.wait_seconds=300 "${@:2}"
