#include "bindings.hpp"
#include "search/solve.hpp"
#include "trees/complete_pricing.hpp"
#include "trees/dense_graph.hpp"
#include "trees/pricing.hpp"

namespace hk::bindings {
namespace {

py::tuple one_trees(const std::vector<const DenseGraph*>& graphs, const Array<double>& theta) {
  py::ssize_t cities = 0;
  for (const DenseGraph* graph : graphs) cities += graph->size();
  if (cities != theta.size()) throw py::value_error("expected one multiplier per city");
  std::vector<double> bounds;
  std::vector<std::int64_t> degrees(cities);
  std::vector<Edge> edges;
  {
    const py::gil_scoped_release released;
    std::size_t first = 0;
    for (const DenseGraph* graph : graphs) {
      const OneTree tree = graph->one_tree(view(theta).subspan(first, graph->size()));
      bounds.push_back(tree.bound);
      for (const auto [u, v] : tree.edges) ++degrees[first + u], ++degrees[first + v];
      edges.insert(edges.end(), tree.edges.begin(), tree.edges.end());
      first += graph->size();
    }
  }
  return py::make_tuple(Array<double>(std::ssize(bounds), bounds.data()),
                        Array<std::int64_t>(cities, degrees.data()), from_edges(edges));
}

// The search's own sparse, integer 1-tree on all allowed edges.
double sparse_bound(const Problem& problem, std::vector<double> theta) {
  if (count(theta) != problem.size()) throw py::value_error("expected one multiplier per city");
  std::vector<Edge> edges;
  for (int u = 0; u < problem.size(); ++u) {
    theta[u] *= static_cast<double>(problem.units().one);
    for (int v = u + 1; v < problem.size(); ++v) {
      if (problem.cost(u, v) < kInfinity) edges.push_back({u, v});
    }
  }
  const Weight bound = Pricing(problem.units()).evaluate(make_node(problem, edges, theta));
  return bound == kInfiniteWeight ? kInfinity : problem.units().cost(static_cast<double>(bound));
}

// The least 1-tree on all edges, found without listing them: its bound and its edges.
py::tuple complete_one_tree(const Problem& problem, std::vector<double> theta) {
  if (count(theta) != problem.size()) throw py::value_error("expected one multiplier per city");
  for (double& value : theta) value *= static_cast<double>(problem.units().one);
  const Options options;
  const Hooks hooks;
  Context context(problem, options, hooks);
  CompletePricing complete(context, false);
  std::vector<Edge> likely;
  const Candidates nearest = find_neighbours(problem, 6, context.control).nearest;
  for (int city = 0; city < problem.size(); ++city) {
    for (const int other : nearest[city]) likely.push_back({city, other});
  }
  if (!problem.contradictory()) {
    const Weight bound = complete.evaluate(theta, {}, likely).value();
    if (bound < kInfiniteWeight) {
      return py::make_tuple(problem.units().cost(static_cast<double>(bound)),
                            from_edges(complete.tree()));
    }
  }
  return py::make_tuple(kInfinity, from_edges({}));
}

}  // namespace

void bind_trees(py::module_& module) {
  py::class_<DenseGraph>(module, "DenseGraph")
      .def(py::init([](const Array<double>& costs, const Array<int>& mandatory) {
        return DenseGraph(static_cast<int>(costs.shape(0)),
                          {view(costs).begin(), view(costs).end()}, to_edges(mandatory));
      }))
      .def_property_readonly("size", &DenseGraph::size);
  module.def("one_trees", &one_trees);
  module.def("sparse_bound", &sparse_bound);
  module.def("complete_one_tree", &complete_one_tree);
  module.def("ascent_bound", [](const Problem& problem, AscentRule rule, int steps, double stride,
                                double ending, double heaviest) {
    return ascent_bound(problem, rule, {steps, stride, ending}, heaviest);
  });
  module.def("held_karp", [](const Problem& problem) {
    const py::gil_scoped_release release;
    HeldKarp best = held_karp(problem);
    return std::pair(best.bound, std::move(best.multipliers));
  });
}

}  // namespace hk::bindings
