#include "state/parcel.hpp"

#include "bindings.hpp"

namespace hk::bindings {
namespace {

// A parcel only passes between processes of one search, which run the same build.
template <class Plain>
py::bytes to_bytes(const std::vector<Plain>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Plain)};
}

template <class Plain>
void from_bytes(py::handle bytes, std::vector<Plain>& items) {
  const auto text = bytes.cast<std::string_view>();
  items.resize(text.size() / sizeof(Plain));
  std::copy_n(text.data(), items.size() * sizeof(Plain), reinterpret_cast<char*>(items.data()));
}

using Cities = std::vector<int>;

py::tuple pickled_cut(const Inequality& cut) {
  py::list dominoes, teeth;
  for (const auto& [a, b] : cut.dominoes) dominoes.append(py::make_tuple(a, b));
  for (const auto& [cities, weight] : cut.star.teeth) teeth.append(py::make_tuple(cities, weight));
  return py::make_tuple(cut.handle, dominoes, cut.table.groups, cut.table.coefficients,
                        cut.table.right_side, teeth, to_bytes(cut.star.levels), cut.star.height);
}

Inequality unpickled_cut(const py::tuple& parts) {
  Inequality cut{parts[0].cast<Cities>(), {}};
  for (const auto& [a, b] : parts[1].cast<std::vector<std::pair<Cities, Cities>>>())
    cut.dominoes.push_back({a, b});
  cut.table = {parts[2].cast<std::vector<Cities>>(), parts[3].cast<Cities>(), parts[4].cast<int>()};
  for (const auto& [cities, weight] : parts[5].cast<std::vector<std::pair<Cities, int>>>())
    cut.star.teeth.push_back({cities, weight});
  from_bytes(parts[6], cut.star.levels);
  cut.star.height = parts[7].cast<int>();
  return cut;
}

py::tuple pickled(const Parcel& own) {
  py::list cuts;
  for (const auto& [price, inequality] : own.cuts)
    cuts.append(py::make_tuple(price, pickled_cut(*inequality)));
  return py::make_tuple(to_bytes(own.edges), to_bytes(own.state), to_bytes(own.flow),
                        to_bytes(own.theta), static_cast<int>(own.method), to_bytes(own.decisions),
                        py::make_tuple(own.bound, own.estimate, own.pace, own.edge_scale), cuts);
}

Parcel unpickled(const py::tuple& parts) {
  Parcel own;
  from_bytes(parts[0], own.edges);
  from_bytes(parts[1], own.state);
  from_bytes(parts[2], own.flow);
  from_bytes(parts[3], own.theta);
  own.method = static_cast<Method>(parts[4].cast<int>());
  from_bytes(parts[5], own.decisions);
  std::tie(own.bound, own.estimate, own.pace, own.edge_scale) =
      parts[6].cast<std::tuple<Weight, double, double, double>>();
  for (const auto& [price, cut] : parts[7].cast<std::vector<std::pair<double, py::tuple>>>())
    own.cuts.push_back({price, std::make_shared<Inequality>(unpickled_cut(cut))});
  return own;
}

}  // namespace

void bind_parcel(py::module_& module) {
  py::class_<Parcel>(module, "Parcel")
      .def_property_readonly("edges", [](const Parcel& own) { return own.edges.size(); })
      .def_property_readonly("cuts", [](const Parcel& own) { return own.cuts.size(); })
      .def(py::pickle(&pickled, &unpickled));
}

}  // namespace hk::bindings
