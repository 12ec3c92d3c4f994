#include "bindings.hpp"
#include "callbacks.hpp"
#include "search/solve.hpp"
#include "weights.hpp"
#include "windows/solve.hpp"

namespace hk::bindings {
namespace {

using windows::Day;

template <class T, class Stored>
void copy_exactly(const Array<T>& array, std::vector<Stored>& values) {
  if (array.size() != std::ssize(values)) throw py::value_error("a day's arrays differ in size");
  std::ranges::copy(view(array), values.begin());
}

Day make_day(const Array<Cost>& costs, const Array<windows::Time>& times, const Array<bool>& arcs,
             const Array<windows::Time>& earliest, const Array<windows::Time>& latest,
             const Array<int>& before, const Array<int>& ties) {
  Day day(static_cast<int>(earliest.size()));
  copy_exactly(costs, day.cost.cells);
  copy_exactly(times, day.time.cells);
  copy_exactly(arcs, day.allowed.cells);
  copy_exactly(earliest, day.earliest);
  copy_exactly(latest, day.latest);
  day.orders = to_edges(before);
  for (const auto [a, b] : to_edges(ties)) day.tie(a, b);
  day.check();
  return day;
}

// `model` is None, a native network, or a function that returns a price for each stop.
windows::PriceModel to_price_model(const py::object& model, Callbacks& callbacks) {
  if (model.is_none()) return {};
  if (py::isinstance<NativePrices>(model)) return model.cast<const NativePrices&>().model;
  const auto adviser = [&](std::span<const double>, std::span<double> prices) {
    callbacks.run([&] {
      const Array<double> proposed(model());
      std::copy_n(proposed.data(), std::min(proposed.size(), std::ssize(prices)), prices.begin());
      return true;
    });
    return false;
  };
  return [adviser](const windows::TightDay&) { return adviser; };
}

Solution solve_day(const Day& day, const Options& options, bool makespan,
                   std::optional<Cost> lower_bound, const py::object& model,
                   const py::object& poll) {
  Callbacks callbacks;
  Hooks hooks;
  hooks.poll = callbacks.poller(poll);
  const auto objective = makespan ? windows::Objective::kMakespan : windows::Objective::kCost;
  const windows::Question question{objective, lower_bound, to_price_model(model, callbacks)};
  Solution solution;
  {
    const py::gil_scoped_release released;
    static_cast<Answer&>(solution) = windows::solve(day, question, options, hooks);
  }
  callbacks.raise_any();
  return solution;
}

}  // namespace

void bind_windows(py::module_& module) {
  using namespace py::literals;
  module.attr("MOST_DAY_STOPS") = windows::kMostStops;
  py::class_<Day>(module, "Day")
      .def(py::init(&make_day), "costs"_a, "times"_a, "arcs"_a, "earliest"_a, "latest"_a,
           "before"_a, "ties"_a);
  module.def("solve_day", &solve_day, "day"_a, "options"_a, "makespan"_a, "lower_bound"_a,
             "model"_a, "poll"_a);
}

}  // namespace hk::bindings
