#include <functional>

#include "bindings.hpp"
#include "callbacks.hpp"
#include "guidance/multiplier_model.hpp"
#include "policy.hpp"
#include "recorder.hpp"
#include "search/solve.hpp"
#include "trees/pricing.hpp"

namespace hk::bindings {
namespace {

// A copy of a search node, which Python may keep.
struct NodeView {
  Node node;
  Units units;

  Array<std::int64_t> mandatory() const {
    std::vector<Edge> edges;
    for (int e = 0; e < node.graph->size(); ++e) {
      if (node.state[e] == EdgeState::kMandatory) edges.push_back(node.graph->edges[e]);
    }
    return from_edges(edges);
  }
  Array<std::int64_t> forbidden() const {
    const Graph& graph = *node.graph;
    std::vector<Edge> edges;
    for (int u = 0, e = 0; u < graph.cities; ++u) {
      for (int v = u + 1; v < graph.cities; ++v) {
        const bool present = e < graph.size() && graph.edges[e] == Edge{u, v};
        if (!present || node.state[e] == EdgeState::kForbidden) edges.push_back({u, v});
        e += present;
      }
    }
    return from_edges(edges);
  }
};

Solution solve_with_hooks(const Problem& problem, const Options& options, const py::object& model,
                          const RuleWeights* ascent, const Policy* policy, Recorder* recorder,
                          const py::object& on_node, const py::object& poll, const Parcel* start,
                          const py::object& write_proof, const py::object& on_bounded,
                          const py::object& choose_branch) {
  Callbacks callbacks;
  Hooks hooks;
  hooks.poll = callbacks.poller(poll);
  if (!write_proof.is_none()) {
    hooks.write_proof = [&](std::string_view bytes) {
      callbacks.insist([&] { write_proof(py::bytes(bytes)); });
    };
  }
  hooks.ascent_rule = ascent;
  if (policy) hooks.predict = std::bind_front(&Policy::predict, policy);
  if (recorder) hooks.on_outcome = std::bind_front(&Recorder::add, recorder);
  if (!on_node.is_none()) {
    hooks.on_node = [&](const Node& node) {
      return callbacks.run([&] { return on_node(NodeView{node, problem.units()}).cast<bool>(); });
    };
  }
  if (!on_bounded.is_none()) {
    hooks.on_bounded = [&](const NodeReport& report) {
      return callbacks.run([&] { return on_bounded(from_report(report)), true; });
    };
  }
  if (!choose_branch.is_none()) {
    hooks.choose_branch = [&](const NodeReport& report, std::span<const BranchOption> offered,
                              Control& control) {
      std::optional<int> chosen;
      const bool answered = callbacks.run([&] {
        chosen = choose_branch(from_report(report), from_branch_options(offered))
                     .cast<std::optional<int>>();
        return true;
      });
      if (!answered) control.stop(Stop::kInterrupted);
      return chosen;
    };
  }
  if (py::isinstance<MultiplierModel>(model)) {
    hooks.multipliers = [&, native = model.cast<const MultiplierModel*>()](
                            const Node* node, Control& control, std::span<double> theta) {
      native->multipliers(problem, node, control, theta);
    };
  } else if (!model.is_none()) {
    hooks.multipliers = [&](const Node* node, Control& control, std::span<double> theta) {
      const bool answered = callbacks.run([&] {
        const py::object shown = node ? py::cast(NodeView{*node, problem.units()}) : py::none();
        const auto values = model(shown).cast<Array<double>>();
        if (values.size() != std::ssize(theta))
          throw py::value_error("wrong number of multipliers");
        std::ranges::copy(view(values), theta.begin());
        return true;
      });
      if (!answered) control.stop(Stop::kInterrupted);
    };
  }
  Solution solution;
  {
    const py::gil_scoped_release released;
    solution = solve(problem, options, hooks, start);
  }
  callbacks.raise_any();
  return solution;
}

py::dict statistics(const Solution& solution) {
  using namespace py::literals;
  const Statistics& s = solution.statistics;
  return py::dict("root_seconds"_a = s.root_seconds, "model_seconds"_a = s.model_seconds,
                  "root_bound"_a = s.root_bound, "filtered"_a = s.filtered, "nodes"_a = s.nodes,
                  "trees"_a = s.trees, "cuts"_a = s.cuts, "model_calls"_a = s.model_calls,
                  "model_rejections"_a = s.model_rejections);
}

py::list trace(const Solution& solution) {
  py::list entries;
  for (const auto& [seconds, upper, lower, nodes] : solution.trace) {
    entries.append(py::make_tuple(seconds, upper, lower, nodes));
  }
  return entries;
}

py::object certificate(const Solution& solution) {
  if (!solution.certificate) return py::none();
  py::list cuts;
  for (const auto& [price, inequality] : solution.certificate->cuts) {
    py::list dominoes;
    for (const auto& [a, b] : inequality->dominoes) dominoes.append(py::make_tuple(a, b));
    cuts.append(py::make_tuple(price, inequality->handle, dominoes));
  }
  return py::make_tuple(solution.certificate->bound, solution.certificate->theta, cuts);
}

py::list open_problems(const Solution& solution) {
  py::list problems;
  for (const auto& [decisions, bound, parcel] : solution.open) {
    py::list branches;
    for (const auto& [edge, mandatory] : decisions) {
      branches.append(py::make_tuple(edge.u, edge.v, mandatory));
    }
    problems.append(py::make_tuple(bound, branches, parcel));
  }
  return problems;
}

}  // namespace

void bind_search(py::module_& module) {
  py::enum_<Status>(module, "Status")
      .value("optimal", Status::kOptimal)
      .value("infeasible", Status::kInfeasible)
      .value("above_upper_bound", Status::kAboveUpperBound)
      .value("time_limit", Status::kTimeLimit)
      .value("node_limit", Status::kNodeLimit)
      .value("memory_limit", Status::kMemoryLimit)
      .value("interrupted", Status::kInterrupted);

  py::class_<NodeView>(module, "Node")
      .def_property_readonly("depth", [](const NodeView& shown) { return shown.node.depth(); })
      .def("mandatory", &NodeView::mandatory)
      .def("forbidden", &NodeView::forbidden)
      .def("has_one_tree", [](const NodeView& shown) {
        return Pricing(shown.units).evaluate(shown.node) < kInfiniteWeight;
      });

  py::class_<Solution>(module, "Solution")
      .def_readonly("status", &Solution::status)
      .def_readonly("tour", &Solution::tour)
      .def_readonly("lower_bound", &Solution::lower_bound)
      .def_readonly("set_aside", &Solution::set_aside)
      .def_property_readonly("statistics", &statistics)
      .def_property_readonly("trace", &trace)
      .def_property_readonly("certificate", &certificate)
      .def_property_readonly("open_problems", &open_problems);

  module.def("solve", &solve_with_hooks);
}

}  // namespace hk::bindings
