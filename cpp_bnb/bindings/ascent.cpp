#include "ascent_model.hpp"
#include "bindings.hpp"
#include "search/recorded_root.hpp"
#include "state/options.hpp"

namespace hk::bindings {
namespace {

using Climb = RecordedRoot::Climb;

Climb climb_again(const RecordedRoot& root, const Options& options,
                  const std::optional<Array<float>>& weights, bool describes_edges) {
  std::optional<RuleWeights> rule;
  if (weights) rule = AscentModel::read_rule(view(*weights));
  const py::gil_scoped_release released;
  return root.climb(options.tuning, rule ? &*rule : nullptr, describes_edges);
}

Array<float> rank_climbed(const AscentModel& model, const Climb& climb) {
  Control unlimited(kInfinity);
  return from_vector(model.rank(climb.edges, unlimited));
}

}  // namespace

void bind_ascent(py::module_& module) {
  module.attr("RULE_WEIGHTS") = AscentModel::kRuleWeights;
  module.attr("EDGE_FEATURES") = EdgeFeatures::kColumns;
  py::class_<Climb>(module, "Climb")
      .def_readonly("bound", &Climb::bound)
      .def_readonly("seconds", &Climb::seconds)
      .def_property_readonly("multipliers", [](const Climb& own) { return from_vector(own.theta); })
      .def_property_readonly("edges", [](const Climb& own) { return from_edges(own.edges.edges); })
      .def_property_readonly("features", [](const Climb& own) {
        return Array<float>({count(own.edges.edges), EdgeFeatures::kColumns},
                            own.edges.values.data());
      });
  py::class_<RecordedRoot>(module, "RecordedRoot")
      .def(py::init<const Problem&>(), py::keep_alive<1, 2>())
      .def("climb", &climb_again);
  py::class_<AscentModel>(module, "AscentModel")
      .def(py::init([](const Arrays& weights) { return AscentModel(to_parameters(weights)); }))
      .def("rank", &rank_climbed);
}

}  // namespace hk::bindings
