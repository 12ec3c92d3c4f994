# A running cluster: the one that this machine belongs to, or RAY_ADDRESS.
address: auto
workers: null  # every CPU, those of nodes that join later too
ship_code: true
