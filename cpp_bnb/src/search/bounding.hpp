#pragma once

#include "ascent/ascent.hpp"
#include "ascent/primal_dual.hpp"
#include "cuts/local_cuts.hpp"
#include "cuts/separation.hpp"
#include "filtering/dominance.hpp"
#include "filtering/propagation.hpp"
#include "guidance/learned_steps.hpp"
#include "search/proof_log.hpp"
#include "trees/pricing.hpp"

namespace hk {

// The steps that raise a node's bound, with the scratch space of one thread.
// Those that return a bool return false once the node holds no tour of interest.
class Bounding {
 public:
  Bounding(Context& context, ProofLog& proof, std::uint64_t seed);

  // Applies the circuit rules.
  bool propagate(Node& node);
  // Chooses the clusters that the next climbs move. None weighs more than `heaviest` cities.
  void choose_clusters(const Node& node, const Dendrogram& hierarchy, double heaviest);
  // Improves the multipliers on the working set, and returns the estimated bound.
  double climb(Node& node, const AscentPlan& plan);
  // The same for the root, whose bound is the global one: it is proved and published as it rises.
  double climb_root(Node& node, const AscentPlan& plan);
  // Like climb for a node without a flow, but leaves flow() alone.
  double probe(Node& node, const AscentPlan& plan);
  // Proves the bound at the node's multipliers.
  bool prove(Node& node);
  // After prove: fixes what edges it can, and renews the working set and the clusters.
  bool filter(Node& node, bool force);
  // Forbids edges that only tours with an improving move can have.
  bool drop_dominated(Node& node);
  // Drops unpriced cuts and adds violated ones.
  void separate(Node& node);
  // After filter: hands the node over to the primal-dual ascent.
  void start_flow(Node& node);
  // The node has a flow.
  void add_local_cuts(Node& node, int chunk_size, int threads);
  // Ready for the children of a node with a flow.
  Trials& trials(const Node& node) {
    program_.load(node);
    return trials_;
  }
  void compact_if_sparse(Node& node);
  void forget_flow(const Node& node) {
    flow_ = node.flow;
    flow_.resize(node.graph->size());
  }

  const std::vector<float>& flow() const { return flow_; }              // of the last climb
  const CityFeatures& city_features() const { return city_features_; }  // of the last filtering
  ProofLog& proof() { return proof_; }
  Pricing& pricing() { return pricing_; }
  ClusterSteps& clusters() { return ascent_.clusters; }
  std::int64_t work() const {
    return relaxation_.work() + primal_dual_.work() + program_.work() + trials_.work() +
           local_cuts_.work() + work_;
  }

 private:
  double climb_with_flow(Node& node);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  ProofLog& proof_;
  Propagation propagation_;
  Dominance dominance_;
  Pricing pricing_;
  Relaxation relaxation_;
  Ascent ascent_;
  NodeProgram program_{context_};
  PrimalDual<1> primal_dual_{context_, program_};
  Trials trials_{context_, program_};
  Separation separation_;
  LocalCuts local_cuts_;
  LearnedSteps learned_steps_;
  CityFeatures city_features_;
  Coefficients coefficients_;
  std::int64_t work_ = 0;
  std::vector<float> flow_;
  std::vector<Edge> edges_;
};

}  // namespace hk
