#include "state/cut.hpp"

#include <stdexcept>

#include "support/random.hpp"

namespace hk {

int Inequality::right_side() const {
  if (is_local()) return table.right_side;
  if (is_subtour()) return 2;
  int total = 1;
  for (const Domino& own : dominoes)
    total += own.is_large() ? 3 : 3 - 2 * (count(own.a) + count(own.b));
  return total;
}

void Coefficients::load(const Inequality& inequality) {
  for (const int city : cities_) marks_[city] = {};
  cities_.clear();
  const auto marked = [&](int city) -> CutMark& {
    if (!involves(city)) cities_.push_back(city);
    return marks_[city];
  };
  groups_ = count(inequality.table.groups);
  table_ = groups_ ? inequality.table.coefficients.data() : nullptr;
  for (int group = 0; group < groups_; ++group) {
    for (const int city : inequality.table.groups[group]) marked(city).either = group + 1;
  }
  if (table_) return;
  const int dominoes = count(inequality.dominoes);
  bool valid = dominoes % 2 == 1 && dominoes <= Inequality::kMaxDominoes;
  if (dominoes == 0) valid = !inequality.handle.empty() && inequality.handle.size() < marks_.size();
  for (const int city : inequality.handle) marked(city).in_handle = true;
  for (int d = 0; valid && d < dominoes; ++d) {
    const auto& [a, b] = inequality.dominoes[d];
    const std::uint64_t bit = std::uint64_t{1} << d;
    valid = !a.empty() && !b.empty() && a.size() + b.size() < marks_.size();
    for (const auto* half : {&a, &b}) {
      for (const int city : *half) {
        CutMark& own = marked(city);
        valid &= !(own.either & bit);
        own.either |= bit;
        own.stars += inequality.dominoes[d].is_large();
        if (half == &a) own.in_a |= bit;
      }
    }
  }
  if (!valid) throw std::logic_error("malformed domino-parity inequality");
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
  terms.shrink_to_fit();
}

double Cut::violation(std::span<const float> flow) const {
  double lack = right_side;
  for (const auto [edge, coefficient] : terms) lack -= double{flow[edge]} * coefficient;
  return lack;
}

std::size_t Cut::bytes() const {
  std::size_t total = 200 + terms.size() * sizeof(Term) + inequality->handle.size() * sizeof(int);
  for (const auto& [a, b] : inequality->dominoes)
    total += 112 + (a.size() + b.size()) * sizeof(int);
  for (const auto& group : inequality->table.groups) total += 56 + group.size() * sizeof(int);
  return total + inequality->table.coefficients.size() * sizeof(int);
}

}  // namespace hk
