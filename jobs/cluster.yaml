# A cluster of your own machines, for Ray's launcher. Fill in the addresses, user and key, then:
#
#   make wheel && ray get-auth-token --generate && export RAY_AUTH_MODE=token
#   ray up jobs/cluster.yaml
#   ray submit jobs/cluster.yaml jobs/entry.py -- train tracking.uri=http://mlflow.example.org:5000
#
# That MLflow server must be started with --allowed-hosts mlflow.example.org:5000.
cluster_name: hkdist

provider:
  type: local
  head_ip: head.example.org
  worker_ips: [worker1.example.org, worker2.example.org]

auth:
  ssh_user: ubuntu
  ssh_private_key: ~/.ssh/id_ed25519  # copied to the head, which starts the workers with it

file_mounts:
  ~/hkdist-wheel: ./dist
  ~/.ray/auth_token: ~/.ray/auth_token

# Every later command runs in a login shell, which reads .profile.
setup_commands:
  - python3.11 -m venv ~/hkdist-venv
  - ~/hkdist-venv/bin/pip install ~/hkdist-wheel/*.whl
  # pip skips a wheel whose version it has, even if the code has changed.
  - ~/hkdist-venv/bin/pip install --force-reinstall --no-deps ~/hkdist-wheel/*.whl
  - grep -qs hkdist-venv ~/.profile || echo '. ~/hkdist-venv/bin/activate; export RAY_AUTH_MODE=token' >> ~/.profile

# A second `ray up` finds Ray running, and leaves it so.
head_start_ray_commands:
  - pgrep -x raylet || ray start --head --port=6379 --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - pgrep -x raylet || ray start --address=$RAY_HEAD_IP:6379
