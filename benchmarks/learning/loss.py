"""The 1-tree loss and its gradient, beside the same computed with NetworkX."""

import networkx as nx
import numpy as np
import torch

from benchmarks.helpers.common import generated, parser_for, show, timed
from hkdist.learning.loss import Batch


def with_networkx(graph: nx.Graph, theta: list[float]) -> tuple[float, np.ndarray]:
    """`graph` is built beforehand. The special city's costs are in its attributes."""
    for u, v, data in graph.edges(data=True):
        data["weight"] = data["cost"] + theta[u] + theta[v]
    edges = [(u, v, data["weight"]) for u, v, data in nx.minimum_spanning_edges(graph)]
    spokes = [(0, v, graph.graph["spokes"][v] + theta[0] + theta[v]) for v in graph]
    edges += sorted(spokes, key=lambda edge: edge[2])[:2]
    degrees = np.bincount([city for u, v, _ in edges for city in (u, v)])
    return sum(weight for _, _, weight in edges) - 2 * sum(theta), degrees - 2


def with_core(batch: Batch, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bounds and their gradient, through our loss."""
    multipliers = torch.from_numpy(theta).requires_grad_()
    bounds, _ = batch.bounds(multipliers)
    [gradient] = torch.autograd.grad(bounds.sum(), multipliers)
    return bounds.detach().numpy(), gradient.numpy()


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--cities", type=int, default=200)
    parser.add_argument("--batch", type=int, default=8)
    parser.add_argument("--repeats", type=int, default=15)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    instances = generated(f"random{arguments.cities}", arguments.batch)
    batch, graphs = Batch(instances), []
    for costs in (instance.costs().tolist() for instance in instances):
        graphs.append(nx.Graph(spokes=costs[0]))
        graphs[-1].add_edges_from(
            (u, v, {"cost": costs[u][v]}) for u in range(1, len(costs)) for v in range(1, u)
        )
    random, times = np.random.default_rng(0), []
    for _ in range(arguments.repeats):
        theta = random.normal(size=(arguments.batch, arguments.cities))
        slow, expected = timed(list, map(with_networkx, graphs, theta.tolist()))
        fast, (bounds, gradient) = timed(with_core, batch, theta.ravel())
        np.testing.assert_allclose(bounds, [bound for bound, _ in expected])
        np.testing.assert_array_equal(gradient, np.concatenate([excess for _, excess in expected]))
        times.append((slow, fast))
    slow, fast = 1000 * np.median(times, axis=0) / arguments.batch
    show(
        ("cities", "NetworkX ms", "hkdist ms", "ratio"),
        [(arguments.cities, f"{slow:.1f}", f"{fast:.3f}", f"{slow / fast:.0f}")],
    )


if __name__ == "__main__":
    main()
