#include "state/options.hpp"

#include <map>
#include <set>

#include "bindings.hpp"

namespace hk::bindings {
namespace {

// The names that earlier releases gave to constants, which stay valid.
const std::map<std::string, std::string> kRenamed = {
    {"balance", "balanced_pace_scale"},     {"candidates", "joining_edges"},
    {"children", "children_per_pair"},      {"coarseness", "chunk_coarseness"},
    {"escalation", "escalation_windows"},   {"margin", "reduced_cost_margin"},
    {"nearest", "nearest_neighbours"},      {"overshoot", "aim_overshoot"},
    {"patience", "idle_cut_rounds"},        {"population", "first_population"},
    {"shortlist", "policy_shortlist"},      {"success", "good_ascent_gain"},
    {"whole_margin", "whole_edge_margins"},
};

// Constants of earlier releases that no longer act. They stay valid too.
const std::set<std::string> kRetired = {"least_flow_cities"};

// By name: the value, the least, the most and the component. Whole constants are ints.
py::dict constants() {
  py::dict table;
  const char* component = nullptr;
#define HK_COMPONENT(name) component = #name;
#define HK_CONSTANT(name, value, least, most) \
  table[#name] = py::make_tuple(value, decltype(value){least}, decltype(value){most}, component);
#include "state/tuning_table.hpp"
  return table;
}

void set_constant(Options& options, std::string key, double number) {
  if (kRetired.contains(key)) return;
  if (kRenamed.contains(key)) key = kRenamed.at(key);
#define HK_COMPONENT(name)
#define HK_CONSTANT(name, value, least, most)            \
  if (key == #name && number >= least && number <= most) \
    return void(options.tuning.name = static_cast<decltype(value)>(number));
#include "state/tuning_table.hpp"
  throw py::value_error("no constant " + key + " has that value in its range");
}

}  // namespace

void bind_options(py::module_& module) {
  module.def("constants", &constants);
  module.attr("RENAMED_CONSTANTS") = kRenamed;
  module.attr("RETIRED_CONSTANTS") = kRetired;
  py::enum_<AscentRule>(module, "AscentRule")
      .value("momentum", AscentRule::kMomentum)
      .value("volume", AscentRule::kVolume)
      .value("subgradient", AscentRule::kSubgradient);
  py::enum_<BranchRule>(module, "BranchRule")
      .value("strong", BranchRule::kStrong)
      .value("fractional", BranchRule::kFractional)
      .value("replacement", BranchRule::kReplacement);
  py::enum_<NodeOrder>(module, "NodeOrder")
      .value("best_first", NodeOrder::kBestFirst)
      .value("depth_first", NodeOrder::kDepthFirst);

  py::class_<Options>(module, "Options")
      .def(py::init<>())
      .def("set_constant", &set_constant)
      .def("set_hints",
           [](Options& options, const Array<int>& pairs) { options.hints = to_edges(pairs); })
      .def_readwrite("ascent", &Options::ascent)
      .def_readwrite("branching", &Options::branching)
      .def_readwrite("node_order", &Options::node_order)
      .def_readwrite("cluster_steps", &Options::cluster_steps)
      .def_readwrite("inherit_multipliers", &Options::inherit_multipliers)
      .def_readwrite("sparse_root", &Options::sparse_root)
      .def_readwrite("working_set", &Options::working_set)
      .def_readwrite("integer_pruning", &Options::integer_pruning)
      .def_readwrite("edge_filtering", &Options::edge_filtering)
      .def_readwrite("edge_forcing", &Options::edge_forcing)
      .def_readwrite("dominance", &Options::dominance)
      .def_readwrite("blossoms", &Options::blossoms)
      .def_readwrite("combs", &Options::combs)
      .def_readwrite("primal_dual", &Options::primal_dual)
      .def_readwrite("local_cuts", &Options::local_cuts)
      .def_readwrite("tightening", &Options::tightening)
      .def_readwrite("nested_handles", &Options::nested_handles)
      .def_readwrite("crossover", &Options::crossover)
      .def_readwrite("pseudo_costs", &Options::pseudo_costs)
      .def_readwrite("local_search", &Options::local_search)
      .def_readwrite("guided_search", &Options::guided_search)
      .def_readwrite("certificate", &Options::certificate)
      .def_readwrite("model_levels", &Options::model_levels)
      .def_readwrite("model_calls", &Options::model_calls)
      .def_readwrite("guard_model", &Options::guard_model)
      .def_readwrite("learned_cuts", &Options::learned_cuts)
      .def_readwrite("learned_steps", &Options::learned_steps)
      .def_readwrite("learned_branching", &Options::learned_branching)
      .def_readwrite("slice_seconds", &Options::slice_seconds)
      .def_readwrite("time_limit", &Options::time_limit)
      .def_readwrite("node_limit", &Options::node_limit)
      .def_readwrite("memory_limit_mb", &Options::memory_limit_mb)
      .def_readwrite("threads", &Options::threads)
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("upper_bound", &Options::upper_bound)
      .def_readwrite("tolerance", &Options::tolerance)
      .def_readwrite("length_offset", &Options::length_offset)
      .def_readwrite("slack", &Options::slack)
      .def_readwrite("initial_tour", &Options::initial_tour);
}

}  // namespace hk::bindings
