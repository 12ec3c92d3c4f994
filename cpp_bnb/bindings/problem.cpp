#include "problem/problem.hpp"

#include "bindings.hpp"

namespace hk::bindings {
namespace {

Problem from_matrix(const Array<double>& matrix, const Array<int>& mandatory,
                    const Array<int>& forbidden, bool is_split) {
  const int cities = static_cast<int>(matrix.shape(0));
  const py::gil_scoped_release released;
  return Problem(Costs::from_matrix(cities, {view(matrix).begin(), view(matrix).end()}),
                 to_edges(mandatory), to_edges(forbidden), is_split);
}

Problem from_points(const Array<double>& coordinates, Metric metric, double scale, bool hub,
                    const Array<int>& mandatory, const Array<int>& forbidden) {
  const auto table = coordinates.unchecked<2>();
  std::vector<Point> points(table.shape(0));
  for (int i = 0; i < count(points); ++i) {
    for (int axis = 0; axis < table.shape(1); ++axis) points[i].at(axis) = table(i, axis);
  }
  const py::gil_scoped_release released;
  return Problem(Costs::from_points(std::move(points), metric, scale, hub), to_edges(mandatory),
                 to_edges(forbidden));
}

}  // namespace

void bind_problem(py::module_& module) {
  py::enum_<Metric>(module, "Metric")
      .value("euclidean", Metric::kEuclidean)
      .value("ceiling", Metric::kCeiling)
      .value("manhattan", Metric::kManhattan)
      .value("maximum", Metric::kMaximum)
      .value("pseudo_euclidean", Metric::kPseudoEuclidean)
      .value("geographic", Metric::kGeographic)
      .value("geographic_metres", Metric::kGeographicMetres)
      .value("true_euclidean", Metric::kTrueEuclidean)
      .value("great_circle", Metric::kGreatCircle);

  py::class_<Problem>(module, "Problem")
      .def_static("from_matrix", &from_matrix)
      .def_static("from_points", &from_points)
      .def("row", [](const Problem& problem, int city) {
        if (city < 0 || city >= problem.size()) throw py::index_error("no such city");
        std::vector<double> buffer(problem.size());
        return Array<double>(problem.size(), problem.row(city, buffer.data()));
      });
}

}  // namespace hk::bindings
