#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>

#include "state/node_report.hpp"

namespace hk::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

template <class T>
Array<T> from_vector(const std::vector<T>& values) {
  return Array<T>(std::ssize(values), values.data());
}

inline std::vector<Edge> to_edges(const Array<int>& pairs) {
  std::vector<Edge> edges(pairs.size() / 2);
  for (int e = 0; e < count(edges); ++e) edges[e] = {pairs.data()[2 * e], pairs.data()[2 * e + 1]};
  return edges;
}

inline Array<std::int64_t> from_edges(std::span<const Edge> edges) {
  Array<std::int64_t> pairs({std::ssize(edges), py::ssize_t{2}});
  std::int64_t* next = pairs.mutable_data();
  for (const auto [u, v] : edges) *next++ = u, *next++ = v;
  return pairs;
}

py::dict from_report(const NodeReport& report);
// A row for each: its edge, its two gains and its trials.
Array<double> from_branch_options(std::span<const BranchOption> options);

void bind_problem(py::module_& module);
void bind_trees(py::module_& module);
void bind_options(py::module_& module);
void bind_models(py::module_& module);
void bind_ascent(py::module_& module);
void bind_parcel(py::module_& module);
void bind_search(py::module_& module);
void bind_windows(py::module_& module);
void bind_prices(py::module_& module);

}  // namespace hk::bindings
