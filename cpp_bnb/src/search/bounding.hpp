#pragma once

#include "cuts/local_cuts.hpp"
#include "cuts/tightening.hpp"
#include "filtering/dominance.hpp"
#include "filtering/propagation.hpp"
#include "search/climbers.hpp"
#include "search/proof_log.hpp"
#include "trees/pricing.hpp"

namespace hk {

// A node whose bound has just been proved, and the 1-tree that proves it.
struct Proved {
  Node& node;
  Pricing& pricing;
};

// Whose bound a round raises. That of the core holds for its own edges alone. That of the root is
// the global one, and is published as it rises.
enum class Scope { kCore, kRoot, kBranch };

struct RoundPlan {
  Scope scope;
  AscentPlan ascent;
  double handover_work;  // once Bounding::work() is past this, the primal-dual ascent takes over
  bool force = false;    // whether filtering may make edges mandatory
  bool separate = false;
  // Only the primal-dual ascent gets these two kinds of cut.
  bool stars = false;
  int chunk_size = 0;  // of local cuts; 0 for none
};
using TourSearch = std::function<void(const Proved&)>;

// The steps that raise a node's bound, with the scratch space of one thread.
// Those that return a bool return false once the node holds no tour of interest.
class Bounding {
 public:
  Bounding(Context& context, ProofLog& proof, std::uint64_t seed);

  // Filters a node that has not climbed on its graph yet, which gives it a working set.
  bool begin(Node& node);
  // Separates, climbs, proves, filters, hands the node over if that is due, and looks for tours.
  bool round(Node& node, const RoundPlan& plan, const TourSearch& tours);

  // Applies the circuit rules.
  bool propagate(Node& node);
  // Chooses the clusters that the next climbs move. None weighs more than `heaviest` cities.
  void choose_clusters(const Node& node, const Dendrogram& hierarchy, double heaviest);
  // Improves the multipliers on the working set, and returns the estimated bound.
  double climb(Node& node, const AscentPlan& plan) {
    ++climbs_;
    return climber(node).climb(node, plan, flow_);
  }
  // Proves the bound at the node's multipliers. Nothing if that closes the node.
  std::optional<Proved> prove(Node& node);
  // Fixes what edges it can, and renews the working set and the clusters.
  bool filter(const Proved& proved, bool force);
  // Forbids edges that only tours with an improving move can have.
  bool drop_dominated(Node& node);

  Climber& climber(const Node& node) {
    if (node.method == Method::kTrees) return trees_;
    return primal_dual_;
  }
  const std::vector<double>& last_theta() const { return last_theta_; }  // of the last round
  const std::vector<float>& flow() const { return flow_; }               // of the last climb
  const CityFeatures& city_features() const { return city_features_; }   // of the last filtering
  std::int64_t climbs() const { return climbs_; }
  ProofLog& proof() { return proof_; }
  Pricing& pricing() { return pricing_; }
  ClusterSteps& clusters() { return trees_.ascent.clusters; }
  std::int64_t work() const {
    return trees_.relaxation.work() + primal_dual_.work() + local_cuts_.work() +
           tightening_.work() + work_;
  }

 private:
  void drop_idle_cuts(Node& node);
  void separate_trees(Node& node);
  void separate_flow(Node& node, const RoundPlan& plan);
  void compact(Node& node);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  ProofLog& proof_;
  Propagation propagation_;
  Dominance dominance_;
  Pricing pricing_;
  Separation separation_;
  LocalCuts local_cuts_;
  Tightening tightening_;
  TreeClimber trees_{context_, separation_};
  PrimalDualClimber primal_dual_{context_, separation_};
  CityFeatures city_features_;
  Coefficients coefficients_;
  std::int64_t work_ = 0, climbs_ = 0;
  std::vector<float> flow_;
  std::vector<double> last_theta_;
  std::vector<Edge> edges_;
};

}  // namespace hk
