#include "bindings.hpp"

PYBIND11_MODULE(_hkdist_core, module) {
  module.doc() = "The compiled core of hkdist. Not a public interface.";
  hk::bindings::bind_problem(module);
  hk::bindings::bind_trees(module);
  hk::bindings::bind_options(module);
  hk::bindings::bind_models(module);
  hk::bindings::bind_ascent(module);
  hk::bindings::bind_parcel(module);
  hk::bindings::bind_search(module);
  hk::bindings::bind_windows(module);
  hk::bindings::bind_prices(module);
}
