"""An ablation with three trainings in each arm, so that the intervals cover their variance."""

import sys

from hkdist.evaluate import evaluate
from hkdist.train import train

shared = ["tracking.group=depth", "tracking.tags.study=depth", *sys.argv[1:]]
arms = []
for arm, layers in {"shallow": 1, "deep": 3}.items():
    folders = []
    for seed in range(3):
        own = [f"model.layers={layers}", f"seed={seed}", f"tracking.run_name={arm}-{seed}"]
        folders.append(str(train("train.steps=100", own, shared).folder))
    arms.append(f"evaluate.arms.{arm}.model={folders}")

others = [one for one in shared if not one.startswith(("train.", "model"))]
evaluated = evaluate(arms, "evaluate.pdf=true", others)
print(evaluated.summary)
print((evaluated.folder / "paired_counts.tex").read_text())
