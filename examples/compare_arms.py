"""Compares named arms, each with its own model and solver settings, over two seeds."""

import sys

from hkdist.evaluate import evaluate

evaluated = evaluate(
    "evaluate.arms.plain.solver=fast",
    "evaluate.arms.no-cuts.solver={blossoms: false, combs: false}",
    "evaluate.arms.pretrained.model=pretrained",
    "evaluate.arms.pretrained.solver.model_levels=5",
    "evaluate.baseline=plain",
    "evaluate.seeds=2",
    *sys.argv[1:],
)
print(evaluated.summary)
print(evaluated.rows.groupby("arm")["nodes"].mean())
