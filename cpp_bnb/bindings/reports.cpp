#include "bindings.hpp"

namespace hk::bindings {

py::dict from_report(const NodeReport& report) {
  using namespace py::literals;
  std::vector<Edge> decided;
  std::vector<std::uint8_t> taken;
  for (const auto& [edge, mandatory] : report.decisions) {
    decided.push_back(edge);
    taken.push_back(mandatory);
  }
  return py::dict(
      "number"_a = report.number, "parent"_a = report.parent, "is_open"_a = report.is_open,
      "decided"_a = from_edges(decided), "taken"_a = from_vector(taken), "bound"_a = report.bound,
      "tree_bound"_a = report.tree_bound, "cut_constant"_a = report.cut_constant,
      "upper"_a = report.upper, "theta"_a = from_vector(report.theta),
      "edges"_a = from_edges(report.edges), "mandatory"_a = from_vector(report.mandatory),
      "in_tree"_a = from_vector(report.in_tree), "costs"_a = from_vector(report.costs),
      "charges"_a = from_vector(report.charges), "flow"_a = from_vector(report.flow),
      "penalties"_a = from_vector(report.penalties));
}

Array<double> from_branch_options(std::span<const BranchOption> options) {
  Array<double> rows({std::ssize(options), py::ssize_t{4}});
  double* next = rows.mutable_data();
  for (const auto& [edge, gains, trials] : options)
    *next++ = edge, *next++ = gains[0], *next++ = gains[1], *next++ = trials;
  return rows;
}

}  // namespace hk::bindings
