#include "state/cut.hpp"

#include <stdexcept>

#include "support/random.hpp"

namespace hk {

int Inequality::right_side() const {
  if (is_local()) return table.right_side;
  if (is_subtour()) return 2;
  if (is_star()) {
    int total = (count(star.teeth) + 1) * star.height;
    for (const Tooth& own : star.teeth)
      total += 2 * own.weight * (own.is_large() ? 1 : 1 - count(own.cities));
    return total;
  }
  int total = 1;
  for (const Domino& own : dominoes)
    total += own.is_large() ? 3 : 3 - 2 * (count(own.a) + count(own.b));
  return total;
}

std::size_t Inequality::bytes() const {
  std::size_t total = 200 + handle.size() * sizeof(int);
  for (const auto& [a, b] : dominoes) total += 112 + (a.size() + b.size()) * sizeof(int);
  for (const auto& group : table.groups) total += 56 + group.size() * sizeof(int);
  for (const Tooth& tooth : star.teeth) total += 64 + tooth.cities.size() * sizeof(int);
  total += star.levels.size() * sizeof(Star::Raised);
  return total + table.coefficients.size() * sizeof(int);
}

CutMark& Coefficients::marked(int city) {
  if (!involves(city)) cities_.push_back(city);
  return marks_[city];
}

bool Coefficients::load_dominoes(const Inequality& inequality) {
  for (const int city : inequality.handle) marked(city).level = 1;
  const int dominoes = count(inequality.dominoes);
  if (dominoes == 0) return !inequality.handle.empty() && inequality.handle.size() < marks_.size();
  if (dominoes % 2 == 0 || dominoes > Inequality::kMaxDominoes) return false;
  for (int d = 0; d < dominoes; ++d) {
    const auto& [a, b] = inequality.dominoes[d];
    if (a.empty() || b.empty() || a.size() + b.size() >= marks_.size()) return false;
    const std::uint64_t bit = std::uint64_t{1} << d;
    for (const auto* half : {&a, &b}) {
      for (const int city : *half) {
        CutMark& own = marked(city);
        if (own.either & bit) return false;
        own.either |= bit;
        own.equations += inequality.dominoes[d].is_large();
        if (half == &a) own.in_a |= bit;
      }
    }
  }
  return true;
}

bool Coefficients::load_star(const Star& star) {
  const int teeth = count(star.teeth);
  if (teeth < 3 || teeth % 2 == 0 || teeth > Inequality::kMaxDominoes) return false;
  if (star.height > Star::kMaxHeight) return false;
  for (const auto [city, level] : star.levels) {
    if (level < 1 || level > star.height || involves(city)) return false;
    marked(city).level = static_cast<std::int16_t>(level);
  }
  for (int t = 0; t < teeth; ++t) {
    const Tooth& tooth = star.teeth[t];
    std::uint64_t levels = 0;
    for (const int city : tooth.cities) {
      CutMark& own = marked(city);
      if (own.either) return false;
      own.either = std::uint64_t{1} << t;
      own.weight = static_cast<std::int16_t>(tooth.weight);
      own.equations = tooth.is_large() ? tooth.weight : 0;
      levels |= std::uint64_t{1} << own.level;
    }
    const bool spans_all = (levels & 1) && (levels >> star.height);
    if (!spans_all || tooth.weight != widest_gap(levels)) return false;
  }
  return true;
}

void Coefficients::load(const Inequality& inequality) {
  for (const int city : cities_) marks_[city] = {};
  cities_.clear();
  groups_ = count(inequality.table.groups);
  table_ = groups_ ? inequality.table.coefficients.data() : nullptr;
  for (int group = 0; group < groups_; ++group) {
    for (const int city : inequality.table.groups[group]) marked(city).either = group + 1;
  }
  if (table_) return;
  if (!(inequality.is_star() ? load_star(inequality.star) : load_dominoes(inequality)))
    throw std::logic_error("malformed inequality");
}

Cut::Cut(std::shared_ptr<const Inequality> source, const Graph& graph, Coefficients& scratch)
    : inequality(std::move(source)), right_side(inequality->right_side()), fingerprint(right_side) {
  scratch.load(*inequality);
  reach = 1 + std::abs(right_side) / graph.cities;
  for (const int u : scratch.cities()) {
    reach = std::max(reach, 1 + 2 * std::popcount(scratch.mark(u).either));
    for (const auto [v, edge] : graph.at[u]) {
      const int coefficient = scratch(u, v);
      if ((coefficient == 0) | (scratch.involves(v) & (v < u))) continue;
      terms.push_back({edge, coefficient});
      fingerprint += scramble((static_cast<std::uint64_t>(edge) << 8) + coefficient);
    }
  }
  for (const int coefficient : inequality->table.coefficients) {
    reach = std::max(reach, std::abs(coefficient));
    scale = std::max(scale, static_cast<float>(-coefficient) / 2);
  }
  for (const Tooth& tooth : inequality->star.teeth) {
    reach = std::max(reach, inequality->star.height + 2 * tooth.weight);
    scale = std::max(scale, static_cast<float>(tooth.weight));
  }
  terms.shrink_to_fit();
}

double Cut::violation(std::span<const float> flow) const {
  double lack = right_side;
  for (const auto [edge, coefficient] : terms) lack -= double{flow[edge]} * coefficient;
  return lack;
}

std::size_t Cut::bytes() const { return terms.size() * sizeof(Term) + inequality->bytes(); }

}  // namespace hk
