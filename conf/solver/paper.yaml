# The paper's solver, as its authors ran it.
name: paper
ascent: subgradient
cluster_steps: false
inherit_multipliers: false
sparse_root: false
working_set: false
integer_pruning: false
edge_forcing: false
dominance: false
blossoms: false
combs: false
primal_dual: false
local_cuts: false
branching: replacement
pseudo_costs: false
node_order: depth_first
local_search: false
guided_search: false
crossover: false
model_levels: 10   # as in the paper's text
model_calls: null  # the authors' code has a cap; see docs/paper.md
guard_model: false
