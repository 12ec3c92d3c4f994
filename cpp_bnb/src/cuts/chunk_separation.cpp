#include "cuts/chunk_separation.hpp"

#include <cmath>
#include <numeric>

#include "cuts/nearest_point.hpp"

namespace hk {

using Weights = PathPacking::Weights;

void ChunkSeparation::list_pairs(const Node& node, std::span<const double> reduced,
                                 const Chunk& chunk) {
  groups_ = count(chunk);
  std::vector<Pair> pairs;
  for (int from = 0; from < groups_; ++from) {
    for (int to = 0; to < groups_; ++to) pairs.push_back({from, to, 0, kInfinity});
    for (const int city : chunk[from]) group_of_[city] = from;
  }
  for (int from = 0; from < groups_; ++from) {
    for (const int city : chunk[from]) {
      for (const auto [other, e] : node.graph->at[city]) {
        const int to = group_of_[other];
        if (to < 0 || to == from || (directed_ ? other > city : to < from)) continue;
        Pair& pair = pairs[from * groups_ + to];
        pair.flow += node.flow[e];
        if (node.state[e] != EdgeState::kForbidden)
          pair.cheapest = std::min(pair.cheapest, reduced[e]);
      }
    }
  }
  for (const auto& group : chunk) {
    for (const int city : group) group_of_[city] = -1;
  }
  used_.clear();
  unused_.clear();
  for (const Pair& pair : pairs) {
    if (pair.cheapest < kInfinity)
      (pair.flow > tuning_.least_flow ? used_ : unused_).push_back(pair);
  }
}

void ChunkSeparation::set(Weights& weights, const Pair& pair, int value) const {
  weights[pair.from][pair.to] = static_cast<std::int16_t>(value);
  if (!directed_) weights[pair.to][pair.from] = static_cast<std::int16_t>(value);
}

Weights ChunkSeparation::rounded(std::span<const double> direction, double heaviest) const {
  Weights weights{};
  const double scale = heaviest / std::max(std::ranges::max(direction), 1e-12);
  for (int i = 0; i < count(used_); ++i) {
    set(weights, used_[i], static_cast<int>(std::max(direction[i], 0.0) * scale + 0.5));
  }
  return weights;
}

// Which of the used pairs a greedy packing takes, going by the direction with some noise.
std::vector<char> ChunkSeparation::greedy_packing(std::span<const double> direction, double noise) {
  std::vector<std::pair<double, int>> order;
  for (int i = 0; i < count(used_); ++i) {
    if (direction[i] >= 0) order.push_back({-direction[i] * (1 + noise * random_.uniform()), i});
  }
  std::ranges::sort(order);
  std::array<int, PathPacking::kMostVertices> left{}, entered{}, far_end;
  std::iota(far_end.begin(), far_end.end(), 0);
  std::vector<char> taken(used_.size());
  for (const auto& [rank, i] : order) {
    const int from = used_[i].from, to = used_[i].to, a = far_end[from], b = far_end[to];
    const bool is_full = directed_ ? left[from] || entered[to]
                                   : left[from] + entered[from] == 2 || left[to] + entered[to] == 2;
    if (is_full || a == to) continue;
    ++left[from], ++entered[to];
    far_end[a] = b, far_end[b] = a;
    taken[i] = true;
  }
  work_ += 40 * count(used_);
  return taken;
}

std::vector<char> ChunkSeparation::best_packing(std::span<const double> direction) {
  const Weights weights = rounded(direction, PathPacking::kHeaviest);
  packing_.solve(weights, groups_);
  std::array<int, PathPacking::kMostVertices> next;
  next.fill(-1);
  const std::vector<int> chain = packing_.chain(weights, groups_);
  for (int i = 1; i < groups_; ++i) next[chain[i - 1]] = chain[i];
  std::vector<char> taken;
  for (int i = 0; i < count(used_); ++i) {
    const int from = used_[i].from, to = used_[i].to;
    taken.push_back(direction[i] >= 0 && (next[from] == to || (!directed_ && next[to] == from)));
  }
  return taken;
}

// Nothing if the flow is close to a mixture of packings. A flow near 0 or 1 is less free to move,
// so distances along it count for more.
std::optional<std::vector<double>> ChunkSeparation::find_direction() {
  constexpr int kMostSteps = 150;
  std::vector<double> direction, stretch;
  for (const Pair& pair : used_) {
    direction.push_back(pair.flow);
    stretch.push_back(1 / std::sqrt(freedom(pair)));
  }
  const auto seen_from_flow = [&](const std::vector<char>& taken) {
    std::vector<double> vertex(taken.size());
    for (int i = 0; i < count(taken); ++i) vertex[i] = (taken[i] - used_[i].flow) * stretch[i];
    return vertex;
  };
  NearestPoint nearest;
  const std::vector<double>& point = nearest.point();
  // Any packing that outweighs the flow makes progress, and a greedy one costs far less.
  const auto next_vertex = [&] {
    for (int tries = 0; tries < std::min(1 + (1 << groups_) / 200, 32); ++tries) {
      std::vector<double> vertex = seen_from_flow(greedy_packing(direction, std::min(tries, 2)));
      if (inner_product(point, vertex) <= 0) return vertex;
    }
    return seen_from_flow(best_packing(direction));
  };
  for (int step = 0; step < kMostSteps; ++step) {
    work_ += 1000;
    std::vector<double> vertex = next_vertex();
    if (inner_product(point, vertex) > 0.9 * inner_product(point, point)) break;
    if (!nearest.add(std::move(vertex))) break;
    if (std::sqrt(inner_product(point, point)) < tuning_.local_depth) return {};
    for (int i = 0; i < count(used_); ++i) direction[i] = -point[i] * stretch[i];
  }
  return direction;
}

double ChunkSeparation::freedom(const Pair& pair) const {
  return std::max(pair.flow * (1 - pair.flow), 0.0) + tuning_.local_doubt;
}

// The coarsest rounding that keeps most of the depth: small integers tend to make a facet.
std::optional<Weights> ChunkSeparation::choose_weights(std::span<const double> direction) {
  std::optional<Weights> best;
  double best_depth = tuning_.local_depth / 2;
  for (const double heaviest : {2, 3, 4, 6, 10, 24, 60}) {
    const Weights weights = rounded(direction, heaviest);
    double violation = -packing_.solve(weights, groups_), norm = 1e-9;
    for (const Pair& pair : used_) {
      const double weight = weights[pair.from][pair.to];
      violation += weight * pair.flow;
      norm += weight * weight * freedom(pair);
    }
    const double depth = violation / std::sqrt(norm);
    if (depth > 1.2 * best_depth) best_depth = depth, best = weights;
  }
  return best;
}

// Gives the cheapest pairs without flow, one by one, as much weight as the right side allows.
void ChunkSeparation::lift(Weights& weights) {
  const int right_side = packing_.solve(weights, groups_);
  std::ranges::sort(unused_, {}, &Pair::cheapest);
  for (const Pair& pair : std::span(unused_).first(std::min(count(unused_), groups_))) {
    constexpr int kForcing = PathPacking::kHeaviest;
    set(weights, pair, kForcing);
    set(weights, pair, right_side - (packing_.solve(weights, groups_) - kForcing));
  }
}

std::shared_ptr<const Cut> ChunkSeparation::separate(const Node& node,
                                                     std::span<const double> reduced,
                                                     const Chunk& chunk) {
  list_pairs(node, reduced, chunk);
  if (count(used_) <= groups_) return nullptr;
  const std::optional<std::vector<double>> direction = find_direction();
  std::optional<Weights> weights = direction ? choose_weights(*direction) : std::nullopt;
  if (!weights) return nullptr;
  lift(*weights);
  const Packing packing{chunk, *weights, packing_.solve(*weights, groups_)};
  auto inequality = std::make_shared<Inequality>(packing_inequality(context_.problem, packing));
  auto cut = std::make_shared<const Cut>(std::move(inequality), *node.graph, coefficients_);
  return cut->violation(node.flow) > 0 ? cut : nullptr;
}

}  // namespace hk
