#include "bindings.hpp"
#include "search/recorded_root.hpp"

namespace hk::bindings {

void bind_ascent(py::module_& module) {
  module.attr("LARGE") = kLarge;
  module.attr("RULE_WEIGHTS") = RuleWeights::kSize;
  py::class_<RuleWeights>(module, "RuleWeights").def(py::init([](const Array<float>& weights) {
    return RuleWeights::from(view(weights));
  }));
  using Climb = RecordedRoot::Climb;
  py::class_<Climb>(module, "Climb")
      .def_readonly("bound", &Climb::bound)
      .def_readonly("seconds", &Climb::seconds)
      .def_property_readonly("multipliers",
                             [](const Climb& own) { return from_vector(own.theta); });
  py::class_<RecordedRoot>(module, "RecordedRoot")
      .def(py::init<const Problem&>(), py::keep_alive<1, 2>())
      .def("climb", [](const RecordedRoot& root, const Options& options, const RuleWeights* rule) {
        const py::gil_scoped_release released;
        return root.climb(options.tuning, rule);
      });
}

}  // namespace hk::bindings
