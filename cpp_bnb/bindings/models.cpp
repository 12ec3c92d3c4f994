#include "attention.hpp"
#include "bindings.hpp"
#include "hierarchical.hpp"
#include "policy.hpp"
#include "recorder.hpp"
#include "soft_degrees.hpp"
#include "weights.hpp"

namespace hk::bindings {
namespace {

Array<double> predict(const MultiplierModel& model, const Problem& problem) {
  std::vector<double> theta(problem.size());
  {
    const py::gil_scoped_release released;
    Control control(kInfinity);
    model.multipliers(problem, nullptr, control, theta);
  }
  return from_vector(theta);
}

py::dict sketch(const DenseGraph& graph) {
  using namespace py::literals;
  const OneTree tree = graph.one_tree(std::vector<double>(graph.size()));
  if (tree.edges.empty()) throw py::value_error("the graph has no 1-tree");
  Control unlimited(kInfinity);
  const Sketch s(graph, tree, unlimited);
  return py::dict("unit_features"_a = from_table(s.unit_features),
                  "link_features"_a = from_table(s.link_features), "peers"_a = from_vector(s.peers),
                  "parent"_a = from_vector(s.parent), "share"_a = from_vector(s.share),
                  "stride"_a = from_vector(s.stride), "start"_a = from_vector(s.start));
}

// The cities' values come graph after graph.
Array<float> all_soft_degrees(const std::vector<const DenseGraph*>& graphs,
                              const Array<double>& theta, const Array<double>& reach) {
  int cities = 0;
  for (const DenseGraph* graph : graphs) cities += graph->size();
  if (cities != theta.size() || cities != reach.size())
    throw py::value_error("expected one multiplier and one reach per city");
  Table all(cities, kSoftColumns);
  int first = 0;
  for (const DenseGraph* graph : graphs) {
    const auto own = view(theta).subspan(first, graph->size());
    const Table part =
        soft_degrees(*graph, graph->one_tree(own), own, view(reach).subspan(first, graph->size()));
    std::ranges::copy(part.values, all[first]);
    first += graph->size();
  }
  return from_table(all);
}

}  // namespace

void bind_models(py::module_& module) {
  py::class_<MultiplierModel>(module, "MultiplierModel").def("predict", &predict);
  module.attr("MOST_MODEL_CITIES") = kMostDenseCities;
  module.def("zero_model",
             []() -> std::unique_ptr<MultiplierModel> { return std::make_unique<ZeroModel>(); });
  module.def(
      "attention_model",
      [](const Arrays& weights, const Array<float>& positions) -> std::unique_ptr<MultiplierModel> {
        return std::make_unique<AttentionModel>(to_parameters(weights), to_table(positions));
      });
  module.def("hierarchical_model",
             [](const Arrays& weights, int trees) -> std::unique_ptr<MultiplierModel> {
               return std::make_unique<HierarchicalModel>(to_parameters(weights), trees);
             });
  module.def("sketch", &sketch);
  module.def("soft_degrees", &all_soft_degrees);

  module.attr("CHOICE_FEATURES") = kChoiceFeatures;
  module.attr("POLICY_WIDTH") = Policy::kWidth;
  py::enum_<Choice>(module, "Choice")
      .value("cut", Choice::kCut)
      .value("branch", Choice::kBranch)
      .value("step", Choice::kStep);
  py::class_<Policy>(module, "Policy")
      .def(py::init([](const Arrays& weights) { return Policy(to_parameters(weights)); }))
      .def("predict", &Policy::predict);
  py::class_<Recorder>(module, "Recorder")
      .def(py::init<>())
      .def("records", [](const Recorder& recorder, Choice choice) {
        const std::vector<float>& rows = recorder.rows(choice);
        return Array<float>({count(rows) / Recorder::kColumns, Recorder::kColumns}, rows.data());
      });
}

}  // namespace hk::bindings
