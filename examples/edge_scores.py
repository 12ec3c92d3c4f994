"""Learns a heat map from a root's labels, and gives it back to the solver as a hint."""

import numpy as np

import hkdist


def features(points: np.ndarray) -> np.ndarray:
    """For each pair of cities: how near each is to the other, by rank."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    nearness = 1 / (1 + distances.argsort(axis=1).argsort(axis=1))
    return np.stack([nearness + nearness.T, nearness * nearness.T, np.ones_like(nearness)], axis=2)


random = np.random.default_rng(0)
inputs, flows = [], []
for points in random.random((5, 50, 2)):
    labels = hkdist.solve(points, edge_labels=True).edge_labels
    assert labels is not None  # since no limit was set
    flow = np.zeros((len(points), len(points)))
    flow[*labels.edges.T] = labels.flow
    pairs = np.triu_indices(len(points), 1)
    inputs.append(features(points)[pairs])
    flows.append(flow[pairs])
    print(f"{len(labels.edges)} of {len(flows[-1])} edges survive")
weights = np.linalg.lstsq(np.concatenate(inputs), np.concatenate(flows))[0]

points = random.random((100, 2))
plain = hkdist.solve(points)
hinted = hkdist.solve(points, edge_scores=features(points) @ weights)
print(f"without the hint: {plain.length:.4f}, {plain.status}")
print(f"with the hint:    {hinted.length:.4f}, {hinted.status}")
