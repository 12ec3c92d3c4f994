#include "trees/complete_pricing.hpp"

#include "support/smallest.hpp"
#include "trees/dense_tree.hpp"

namespace hk {

// Weights are integers below 2^53, so the doubles here are exact.
std::optional<Weight> CompletePricing::evaluate(std::span<const double> theta) {
  const Problem& problem = context_.problem;
  const Units& units = context_.units;
  const int n = problem.size();
  std::vector<double> exact(n);
  for (int city = 0; city < n; ++city)
    exact[city] = static_cast<double>(units.multiplier(theta[city]));
  bool stopped = false;
  std::vector<Edge> tree =
      dense_one_tree([&](int city, double* buffer) { return problem.row(city, buffer); },
                     static_cast<double>(units.one), exact, {&problem.partners(0), exact.size()},
                     [&] { return stopped = has_long_rows() && context_.control.stopped(); });
  if (stopped) return {};
  if (tree.empty()) return kInfiniteWeight;
  ++context_.trees;
  tree_ = std::move(tree);
  theta_ = std::move(exact);

  bound_ = 0;
  dearest_spoke_ = -kInfinity;
  for (const double value : theta_) bound_ -= 2 * static_cast<Weight>(value);
  std::vector<WeightedEdge> spanning;
  for (const auto [u, v] : tree_) {
    const Weight weight =
        units.weight(problem.cost(u, v)) + static_cast<Weight>(theta_[u] + theta_[v]);
    bound_ += weight;
    if (u != kSpecialCity) {
      spanning.push_back({problem.is_mandatory(u, v) ? kNoWeight : weight, u, v});
    } else if (!problem.is_mandatory(u, v)) {
      dearest_spoke_ = std::max(dearest_spoke_, static_cast<double>(weight));
    }
  }
  hierarchy_.build(n, spanning);
  gaps_.resize(n - 1);
  for (int i = 0; i < n - 1; ++i) {
    const Weight gap = hierarchy_.gap_after(i);
    gaps_[i] = gap == kNoWeight ? -kInfinity : static_cast<double>(gap);
  }
  return bound_;
}

bool CompletePricing::stopped_before(int city) {
  return (has_long_rows() || city % 32 == 31) && context_.control.stopped();
}

void CompletePricing::find_marginal_costs(int city) {
  const int n = context_.problem.size();
  buffer_.resize(n);
  marginal_.resize(n);
  const double* row = context_.problem.row(city, buffer_.data());
  const auto one = static_cast<double>(context_.units.one);
  const double own = theta_[city];
  const auto set = [&](int other, double displaced) {
    marginal_[other] = row[other] * one + (own + theta_[other]) - displaced;
  };
  if (city == kSpecialCity) {
    for (int other = 1; other < n; ++other) set(other, dearest_spoke_);
  } else {
    set(kSpecialCity, dearest_spoke_);
    const int* order = hierarchy_.order().data();
    double dearest = -kInfinity;
    for (int i = hierarchy_.position(city) + 1; i < n - 1; ++i) {
      set(order[i], dearest = std::max(dearest, gaps_[i - 1]));
    }
    dearest = -kInfinity;
    for (int i = hierarchy_.position(city) - 1; i >= 0; --i) {
      set(order[i], dearest = std::max(dearest, gaps_[i]));
    }
  }
  marginal_[city] = kInfinity;
}

Candidates CompletePricing::candidates(int per_city) {
  const int n = context_.problem.size();
  Candidates found(n);
  for (int city = 0; city < n; ++city) {
    if (stopped_before(city)) break;
    find_marginal_costs(city);
    Smallest<double> cheapest(per_city);
    for (int other = city + 1; other < n; ++other) cheapest.offer(marginal_[other], other);
    for (int other = city - 1; other >= 0; --other) cheapest.offer(marginal_[other], other);
    for (const auto& entry : cheapest) found[city].push_back(entry.item);
  }
  return found;
}

std::optional<std::vector<Edge>> CompletePricing::survivors(Weight threshold, int most) {
  const Problem& problem = context_.problem;
  // No marginal cost is this large, and below it the conversion is exact.
  const auto slack = static_cast<double>(std::min(threshold - bound_, Weight{1} << 52));
  std::vector<Edge> edges;
  for (int u = 0; u < problem.size(); ++u) {
    if (stopped_before(u)) return {};
    find_marginal_costs(u);
    for (int v = u + 1; v < problem.size(); ++v) {
      if (marginal_[v] <= slack || problem.is_mandatory(u, v)) edges.push_back({u, v});
    }
    if (count(edges) > most) return {};
  }
  return edges;
}

}  // namespace hk
