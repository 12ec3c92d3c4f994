"""The share of the ng-tour's gap that a model for time windows closes, after each of its rounds."""

import numpy as np

import hkdist
from benchmarks.helpers.common import generated, parser_for, show
from hkdist.learning.gap_closed import ReferenceBounds, model_bound
from hkdist.learning.model import Model
from hkdist.learning.ng_relaxation import NG_TOUR

SETS = (
    *("dumas40w100", "dumas60w160", "dumas100w100", "solomon35", "deliveries50", "deadlines30"),
    *("crane50", "neural_easy25", "neural_medium50", "pairs12", "sop30"),
)


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--model", default="pretrained-windows")
    parser.add_argument("--sets", nargs="+", default=SETS)
    parser.add_argument("--instances", type=int, default=20)
    arguments = parser.parse_args()
    model = hkdist.load_model(arguments.model)
    rounds = range(1, model.architecture.trees + 1)
    # With weights of zero, the first round is the cheap guess that the network corrects.
    zeros = {name: np.zeros_like(weight) for name, weight in model.weights.items()}
    models = [Model(model.architecture, zeros).looking_at(1), *map(model.looking_at, rounds)]
    rows = []
    for name in arguments.sets:
        shares = []
        for instance in generated(name, arguments.instances):
            reference = ReferenceBounds.of(instance, NG_TOUR)
            shares.append([reference.gap_closed(model_bound(own, instance)) for own in models])
        rows.append([name, *(f"{share:.0%}" for share in np.mean(shares, axis=0))])
    show(("set", "unlearned guess", *(f"round {number}" for number in rounds)), rows)


if __name__ == "__main__":
    main()
