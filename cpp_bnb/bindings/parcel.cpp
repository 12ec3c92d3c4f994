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
using PlainCut = std::tuple<double, Cities, std::vector<std::pair<Cities, Cities>>,
                            std::vector<Cities>, Cities, int>;

py::tuple pickled(const Parcel& own) {
  std::vector<PlainCut> cuts;
  for (const auto& [price, inequality] : own.cuts) {
    const auto& [handle, dominoes, table, number] = *inequality;
    std::vector<std::pair<Cities, Cities>> halves;
    for (const auto& [a, b] : dominoes) halves.push_back({a, b});
    cuts.push_back({price, handle, halves, table.groups, table.coefficients, table.right_side});
  }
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
  for (const auto& [price, handle, halves, groups, coefficients, right_side] :
       parts[7].cast<std::vector<PlainCut>>()) {
    Inequality cut{handle, {}, {groups, coefficients, right_side}};
    for (const auto& [a, b] : halves) cut.dominoes.push_back({a, b});
    own.cuts.push_back({price, std::make_shared<Inequality>(std::move(cut))});
  }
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
