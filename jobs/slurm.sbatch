#!/usr/bin/env bash
# With hkdist's environment active and MLFLOW_TRACKING_URI set:
#
#   sbatch jobs/slurm.sbatch train data=mixed train.batch_size=64
#
# Start the MLflow server with --allowed-hosts HOST:PORT, as they stand in that URI.
#
#SBATCH --job-name=hkdist
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=B:TERM@120
set -euo pipefail

command=${1:?usage: sbatch slurm.sbatch train|evaluate [KEY=VALUE...]}
mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 10000))
export RAY_ADDRESS=${nodes[0]}:$port RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN

start_ray() {
    # srun does not inherit --cpus-per-task.
    srun --nodes=1 --ntasks=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" --nodelist="$1" \
        ray start --block --num-cpus="$SLURM_CPUS_PER_TASK" "${@:2}" &
}
start_ray "${nodes[0]}" --head --port="$port" --include-dashboard=false
for _ in $(seq 60); do
    ray health-check --address "$RAY_ADDRESS" > /dev/null 2>&1 && break
    sleep 2
done
for node in "${nodes[@]:1}"; do
    start_ray "$node" --address="$RAY_ADDRESS"
done

# This script runs on the first node. With exec, Slurm's warning reaches the driver, which saves a
# checkpoint; Slurm ends the Ray nodes when the driver exits.
exec python -m "hkdist.$command" ray=cluster tracking=server "${@:2}"
