#include "problem/problem.hpp"

#include <bit>
#include <stdexcept>

#include "support/union_find.hpp"

namespace hk {
namespace {

void check_edges(std::span<const Edge> edges, int cities) {
  for (const auto [u, v] : edges) {
    if (u < 0 || v < 0 || u >= cities || v >= cities || u == v) {
      throw std::invalid_argument("an edge must join two different cities of the instance");
    }
  }
}

int bits(std::uint64_t value) { return static_cast<int>(std::bit_width(value)); }

// A hub, or the other half of a place, gives every city an edge of cost 0, which tells nothing.
double typical_beyond_zero(const Costs& costs) {
  if (costs.typical() > 0 || !costs.has_matrix()) return costs.typical();
  constexpr int kRows = 15;
  std::array<double, kRows> least;
  least.fill(costs.largest());
  for (int i = 0; i < kRows && costs.size() > 0; ++i) {
    for (int other = 0; other < costs.size(); ++other) {
      const double cost = std::abs(costs(i * costs.size() / kRows, other));
      if (cost > 0) least[i] = std::min(least[i], cost);
    }
  }
  std::ranges::sort(least);
  return least[kRows / 2];
}

}  // namespace

Units::Units(const Costs& costs) {
  const int cities = costs.size();
  const std::uint64_t pairs = static_cast<std::uint64_t>(cities) * cities / 2;
  id_bits = std::clamp(bits(pairs), 14, bits(kMaxGraphEdges - 1));
  const int limit_bits = 60 - id_bits;
  limit = Weight{1} << limit_bits;
  const int spare = limit_bits - bits(static_cast<std::uint64_t>(costs.largest()));
  // Multipliers can outgrow the costs by the number of cities. Leave that room, unless a few huge
  // costs would then make the multipliers too coarse for the typical ones.
  const int fine_enough = 12 - bits(static_cast<std::uint64_t>(typical_beyond_zero(costs)));
  shift = std::clamp(std::max(spare - bits(cities), std::min(spare - 2, fine_enough)), 0, 20);
  one = Weight{1} << shift;
}

Problem::Problem(Costs costs, std::span<const Edge> mandatory, std::span<const Edge> forbidden,
                 bool is_split)
    : costs_(std::move(costs)), units_(costs_), partners_(size(), {-1, -1}), is_split_(is_split) {
  if (size() < 3 || size() > 120'000) throw std::invalid_argument("3 to 120,000 cities are needed");
  check_edges(mandatory, size());
  check_edges(forbidden, size());
  if (!forbidden.empty()) forbidden_.resize(size());
  for (const auto [u, v] : forbidden) {
    forbidden_[u].push_back(v);
    forbidden_[v].push_back(u);
  }
  for (auto& cities : forbidden_) std::ranges::sort(cities);
  add_mandatory(mandatory);
}

void Problem::add_mandatory(std::span<const Edge> edges) {
  UnionFind paths(size());
  for (const auto [u, v] : edges) {
    if (is_mandatory(u, v)) continue;
    const bool closes_subtour = !paths.join(u, v) && mandatory_count_ + 1 < size();
    if (closes_subtour || partners_[u][1] >= 0 || partners_[v][1] >= 0 || cost(u, v) == kInfinity) {
      contradictory_ = true;
      return;
    }
    partners_[u][partners_[u][0] >= 0] = v;
    partners_[v][partners_[v][0] >= 0] = u;
    ++mandatory_count_;
  }
}

const double* Problem::row(int city, double* buffer) const {
  const double* costs = costs_.row(city, buffer);
  if (forbidden_.empty() || forbidden_[city].empty()) return costs;
  if (costs != buffer) std::copy_n(costs, size(), buffer);
  for (const int other : forbidden_[city]) buffer[other] = kInfinity;
  return buffer;
}

std::optional<Cost> Problem::length(const Tour& tour) const {
  if (count(tour) != size()) return {};
  std::vector<char> seen(size());
  for (const int city : tour) {
    if (city < 0 || city >= size() || seen[city]) return {};
    seen[city] = true;
  }
  Cost total = 0;
  int mandatory = 0, previous = tour.back();
  for (const int city : tour) {
    const double step = cost(previous, city);
    if (step == kInfinity) return {};
    total += static_cast<Cost>(step);
    mandatory += is_mandatory(previous, city);
    previous = city;
  }
  if (mandatory != mandatory_count_) return {};
  return total;
}

}  // namespace hk
