# The paper's protocol, for `python -m hkdist.reproduce`. The experiment and protocol
# groups hold its budgets, so nothing is overridden.
train: []
networks:
  printed: [experiment=as_printed]
  egat: []
  hierarchical: [model=hierarchical]
sweep: []
evaluate: []
instances: 50
hard_instances: 6
