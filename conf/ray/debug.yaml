# No Ray: every task runs in this process, where print and breakpoint() work.
address: null
workers: null
in_process: true
