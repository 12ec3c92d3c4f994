# A private Ray on loopback. Inside a Ray job, the job's cluster is used.
address: null
workers: null  # every core
