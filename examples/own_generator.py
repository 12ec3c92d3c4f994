"""An instance generator of your own, here with asymmetric costs.

python -m hkdist.train data=custom data._target_=own_generator.windy data.cities=40
"""

import sys

import numpy as np


def windy(random: np.random.Generator, cities: int = 25, wind: float = 0.3) -> np.ndarray:
    """Flying times between random points, with a random headwind on each leg."""
    points = random.random((cities, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    return np.round(1000 * distances * (1 + wind * random.random((cities, cities))))


if __name__ == "__main__":
    from hkdist.evaluate import evaluate
    from hkdist.train import train

    data = ["data=custom", "data._target_=own_generator.windy", "data.wind=0.5", *sys.argv[1:]]
    trained = train(*data, "train.steps=10")
    print(trained.summary)
    print(evaluate(*data, f"model_uri={trained.model_uri}").summary)
