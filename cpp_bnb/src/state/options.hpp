#pragma once

#include <optional>

#include "state/tuning.hpp"
#include "support/types.hpp"

namespace hk {

enum class AscentRule { kMomentum, kVolume, kSubgradient };
enum class BranchRule { kStrong, kFractional, kReplacement };
enum class NodeOrder { kBestFirst, kDepthFirst };

// The solver's parts. The defaults are the `fast` preset; docs/configuration.md describes each.
struct Options {
  AscentRule ascent = AscentRule::kMomentum;
  BranchRule branching = BranchRule::kStrong;
  NodeOrder node_order = NodeOrder::kBestFirst;
  bool cluster_steps = true;
  bool inherit_multipliers = true;
  bool sparse_root = true;
  bool working_set = true;
  bool integer_pruning = true;
  bool edge_filtering = true;
  bool edge_forcing = true;
  bool dominance = true;
  bool blossoms = true;
  bool combs = true;
  bool primal_dual = true;
  bool local_cuts = true;      // needs primal_dual
  bool tightening = true;      // so does this
  bool nested_handles = true;  // needs tightening and combs
  bool pseudo_costs = true;
  bool local_search = true;
  bool guided_search = true;
  bool crossover = true;  // needs guided_search
  bool certificate = true;

  Tuning tuning;

  int model_levels = 1;      // ask the model at depths below this
  int model_calls = -1;      // and at most this often, if not negative
  bool learned_cuts = true;  // these three need a policy
  bool learned_branching = true;
  bool learned_steps = true;
  bool guard_model = true;  // decline multipliers that bound worse than the node's own

  double time_limit = kInfinity;
  std::int64_t node_limit = -1;
  double slice_seconds = kInfinity;  // then ends as at a node limit, once the root is split
  double memory_limit_mb = 512;      // for open nodes; past it the search goes depth first
  int threads = 1;
  std::uint64_t seed = 0;

  std::optional<Cost> upper_bound;  // look only for tours of at most this length
  double tolerance = 0;  // ignore tours that gain at most this share of |length + length_offset|
  double length_offset = 0;
  Cost slack = 0;  // tours this much longer than those of interest are kept too
  Tour initial_tour;
  std::vector<Edge> hints;  // edges that a short tour is likely to have, the likeliest first

  // The other ascents are there to be studied, so nothing takes over from them.
  bool allows_primal_dual() const { return primal_dual && ascent == AscentRule::kMomentum; }
};

}  // namespace hk
