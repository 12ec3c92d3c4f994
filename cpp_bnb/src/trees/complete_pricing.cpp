#include "trees/complete_pricing.hpp"

#include <numeric>

#include "support/smallest.hpp"
#include "trees/dense_tree.hpp"

namespace hk {

bool CompletePricing::stopped_before(int step) {
  const bool has_long_rows = context_.problem.size() > kSmall && !scan_.has_boxes();
  return (has_long_rows || step % 32 == 31) && context_.control.stopped();
}

// Without the cuts. False if there is no 1-tree, or if the search was stopped.
bool CompletePricing::plant_dense_tree(const ExactMultipliers& multipliers) {
  const Problem& problem = context_.problem;
  const std::vector<double> theta(multipliers.theta.begin(), multipliers.theta.end());
  tree_ = dense_one_tree([&](int city, double* buffer) { return problem.row(city, buffer); },
                         static_cast<double>(context_.units.one), theta,
                         {&problem.partners(0), theta.size()},
                         [&] { return problem.size() > kSmall && context_.control.stopped(); });
  if (!tree_.empty()) bound_ = scan_.constant() + scan_.set_tree(tree_);
  return !tree_.empty();
}

// Kruskal's algorithm. False if the edges hold no 1-tree.
bool CompletePricing::plant_tree_on(std::span<const Edge> edges) {
  const Problem& problem = context_.problem;
  std::vector<WeightedEdge> sorted;
  sorted.reserve(edges.size());
  for (const Edge edge : edges) {
    const auto [u, v] = edge.ordered();
    sorted.push_back({problem.is_mandatory(u, v) ? kNoWeight : scan_.weight(u, v), u, v});
  }
  std::ranges::sort(sorted, {}, &WeightedEdge::weight);
  UnionFind joined(problem.size());
  std::vector<Edge> tree, spokes;
  for (const auto& [weight, u, v] : sorted) {
    if (u != kSpecialCity) {
      if (joined.join(u, v)) tree.push_back({u, v});
    } else if (spokes.empty() || (count(spokes) == 1 && spokes[0].v != v)) {
      spokes.push_back({u, v});
    }
  }
  tree.insert(tree.end(), spokes.begin(), spokes.end());
  if (count(tree) < problem.size()) return false;
  tree_ = std::move(tree);
  bound_ = scan_.constant() + scan_.set_tree(tree_);
  return true;
}

// With the last tree, or else with the mandatory edges and a chain of all cities.
std::vector<Edge> CompletePricing::first_edges(std::span<const Edge> likely) const {
  const Problem& problem = context_.problem;
  std::vector<Edge> edges(likely.begin(), likely.end());
  edges.insert(edges.end(), tree_.begin(), tree_.end());
  if (!tree_.empty()) return edges;
  int previous = kSpecialCity;
  for (const int city : scan_.order()) {
    for (const int other : {previous, problem.partners(city)[0], problem.partners(city)[1]}) {
      if (other >= 0 && problem.cost(city, other) < kInfinity) edges.push_back({city, other});
    }
    previous = city;
  }
  if (problem.cost(previous, kSpecialCity) < kInfinity) edges.push_back({previous, kSpecialCity});
  return edges;
}

// Returns whether `improving` now has all of the city's edges of negative marginal cost.
bool CompletePricing::list_candidates(int city, std::vector<Edge>& improving) {
  Smallest<double> cheapest(context_.options.tuning.joining_edges);
  scan_.scan(
      city, [&] { return std::min(cheapest.cutoff(), ceiling_); },
      [&](double marginal, int other) { cheapest.offer(marginal, other); });
  candidates_[city].clear();
  for (const auto [marginal, other] : cheapest) {
    candidates_[city].push_back(other);
    if (marginal < 0) improving.push_back({city, other});
  }
  return cheapest.cutoff() >= 0;
}

// As the tree improves, marginal costs only rise. So a city is done once all its improving edges
// have had their chance. False if the search was stopped.
bool CompletePricing::improve_tree() {
  std::vector<int> waiting = scan_.order();
  waiting.push_back(kSpecialCity);
  candidates_.resize(context_.problem.size());
  while (!waiting.empty()) {
    std::vector<Edge> improving;
    std::vector<int> unfinished;
    for (int i = 0; i < count(waiting); ++i) {
      if (stopped_before(i)) return false;
      if (!list_candidates(waiting[i], improving)) unfinished.push_back(waiting[i]);
    }
    if (!improving.empty()) plant_tree_on(first_edges(improving));
    waiting = std::move(unfinished);
  }
  return has_candidates_ = true;
}

std::optional<Weight> CompletePricing::evaluate(std::span<const double> theta,
                                                std::span<const PricedCut> cuts,
                                                std::span<const Edge> likely) {
  ExactMultipliers multipliers;
  multipliers.load(theta, cuts, context_.units);
  return find_tree(multipliers, cuts, likely);
}

std::optional<Weight> CompletePricing::evaluate_exactly(std::span<const Weight> theta) {
  return find_tree({{theta.begin(), theta.end()}, {}}, {}, {});
}

std::optional<Weight> CompletePricing::find_tree(const ExactMultipliers& multipliers,
                                                 std::span<const PricedCut> cuts,
                                                 std::span<const Edge> likely) {
  if (context_.problem.size() > kSmall && context_.control.stopped()) return {};
  scan_.set_multipliers(multipliers, cuts);
  has_candidates_ = false;
  const bool scans = scan_.has_boxes() || !cuts.empty();
  if (!(scans && plant_tree_on(first_edges(likely))) && !plant_dense_tree(multipliers)) {
    if (context_.control.reason()) return {};
    return kInfiniteWeight;
  }
  if (scans && !improve_tree()) return {};
  ++context_.trees;
  return bound_;
}

bool CompletePricing::guess_tree(std::span<const Edge> likely) {
  ExactMultipliers zero;
  zero.load(std::vector<double>(context_.problem.size()), {}, context_.units);
  scan_.set_multipliers(zero, {});
  return plant_tree_on(first_edges(likely));
}

const Candidates& CompletePricing::candidates() {
  if (has_candidates_) return candidates_;
  candidates_.resize(context_.problem.size());
  std::vector<Edge> none;
  for (int city = 0; city < count(candidates_) && !stopped_before(city); ++city) {
    list_candidates(city, none);
  }
  has_candidates_ = true;
  return candidates_;
}

std::optional<std::vector<Edge>> CompletePricing::survivors(Weight threshold, int most) {
  const Problem& problem = context_.problem;
  // No marginal cost is this large, and below it the conversion is exact.
  const auto cutoff = static_cast<double>(std::min(threshold - bound_, Weight{1} << 52) + 1);
  std::vector<Edge> edges;
  for (int u = 0; u < problem.size(); ++u) {
    if (stopped_before(u)) return {};
    const auto first = std::ssize(edges);
    const auto keep = [&](int v) {
      if (v > u) edges.push_back({u, v});
    };
    scan_.scan(u, [&] { return cutoff; }, [&](double, int v) { keep(v); });
    for (const int partner : problem.partners(u)) keep(partner);  // no scan finds these
    if (!std::is_sorted(edges.begin() + first, edges.end()))
      std::sort(edges.begin() + first, edges.end());
    edges.erase(std::unique(edges.begin() + first, edges.end()), edges.end());
    if (count(edges) > most) return {};
  }
  return edges;
}

}  // namespace hk
