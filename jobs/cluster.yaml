# A cluster of your own machines, for Ray's launcher. Fill in the addresses and the user, then:
#
#   make wheel && ray get-auth-token --generate && export RAY_AUTH_MODE=token
#   ray up jobs/cluster.yaml
#   ray submit jobs/cluster.yaml jobs/entry.py -- train tracking.uri=http://mlflow.example.org:5000
cluster_name: hkdist

provider:
  type: local
  head_ip: head.example.org
  worker_ips: [worker1.example.org, worker2.example.org]

auth:
  ssh_user: ubuntu

file_mounts:
  ~/hkdist-wheel: ./dist
  ~/.ray/auth_token: ~/.ray/auth_token

# Every later command runs in a login shell, which reads .profile.
setup_commands:
  - python3.11 -m venv ~/hkdist-venv
  - ~/hkdist-venv/bin/pip install ~/hkdist-wheel/*.whl
  - grep -qs hkdist-venv ~/.profile || echo '. ~/hkdist-venv/bin/activate; export RAY_AUTH_MODE=token' >> ~/.profile

head_start_ray_commands:
  - ray start --head --port=6379 --disable-usage-stats --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray start --address=$RAY_HEAD_IP:6379
