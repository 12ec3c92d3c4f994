#include "bindings.hpp"
#include "price_network.hpp"
#include "weights.hpp"
#include "windows/ng_tours.hpp"

namespace hk::bindings {
namespace {

using windows::NgTours;

py::dict describe_side(const StopGraph::Side& side) {
  using namespace py::literals;
  return py::dict("peers"_a = from_vector(side.peers), "strengths"_a = from_vector(side.strengths),
                  "features"_a = from_table(side.features));
}

py::object describe_stops(const windows::Day& day) {
  using namespace py::literals;
  Control unlimited(kInfinity);
  const auto tight = windows::tighten(day, unlimited);
  if (!tight) return py::none();
  const StopGraph graph(*tight);
  return py::dict("features"_a = from_table(graph.stop_features),
                  "successors"_a = describe_side(graph.successors),
                  "predecessors"_a = describe_side(graph.predecessors),
                  "first_position"_a = from_vector(graph.first_position),
                  "last_position"_a = from_vector(graph.last_position),
                  "start"_a = from_vector(graph.start),
                  "first_prices"_a = from_vector(graph.first_prices),
                  "typical_cost"_a = tight->typical_cost, "floor"_a = graph.floor);
}

py::tuple evaluate_prices(const NgTours& tours, const Array<double>& prices) {
  NgTours::Value value;
  {
    const py::gil_scoped_release released;
    value = tours.evaluate(view(prices));
  }
  return py::make_tuple(value.bound, from_vector(value.excess));
}

// The model's last proposal, after `look` has given it the excess at each earlier one.
Array<double> propose_prices(const NativePrices& native, const windows::Day& day,
                             const py::function& look) {
  Control unlimited(kInfinity);
  const auto tight = windows::tighten(day, unlimited);
  if (!tight) return from_vector(std::vector<double>(day.size));
  std::vector<double> prices = windows::first_prices(*tight).values;
  const windows::Adviser adviser = native.model(*tight);
  Array<double> excess(0);
  while (adviser(view(excess), prices)) excess = look(from_vector(prices));
  return from_vector(prices);
}

}  // namespace

void bind_prices(py::module_& module) {
  py::class_<NgTours>(module, "NgTours")
      .def(py::init<const windows::Day&>())
      .def("evaluate", &evaluate_prices)
      .def("best_prices", &NgTours::best_prices, py::call_guard<py::gil_scoped_release>());
  module.def("stop_graph", &describe_stops);
  module.attr("STOP_LINKS") = StopGraph::kLinks;
  module.attr("STOP_FEATURES") = StopGraph::kStopFeatures;
  module.attr("STOP_LINK_FEATURES") = StopGraph::kLinkFeatures;
  py::class_<NativePrices>(module, "PriceNetwork")
      .def(py::init([](const Arrays& weights, int rounds) {
        return NativePrices{price_network(to_parameters(weights), rounds)};
      }))
      .def("propose", &propose_prices);
}

}  // namespace hk::bindings
