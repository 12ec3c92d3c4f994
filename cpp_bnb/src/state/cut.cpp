#include "state/cut.hpp"

#include <stdexcept>

#include "support/random.hpp"

namespace hk {

int Inequality::right_side() const {
  int total = 1;
  for (const auto& [a, b] : dominoes) total += 3 - 2 * (count(a) + count(b));
  return total;
}

void Coefficients::load(const Inequality& inequality) {
  for (const int city : cities_) marks_[city] = {};
  cities_.clear();
  const auto mark = [&](int city) -> Mark& {
    if (!involves(city)) cities_.push_back(city);
    return marks_[city];
  };
  const int dominoes = count(inequality.dominoes);
  bool valid = dominoes % 2 == 1 && dominoes <= Inequality::kMaxDominoes;
  for (const int city : inequality.handle) mark(city).in_handle = true;
  for (int d = 0; valid && d < dominoes; ++d) {
    const auto& [a, b] = inequality.dominoes[d];
    const std::uint64_t bit = std::uint64_t{1} << d;
    valid = !a.empty() && !b.empty() && a.size() + b.size() < marks_.size();
    for (const auto* half : {&a, &b}) {
      for (const int city : *half) {
        Mark& own = mark(city);
        valid &= !(own.either & bit);
        own.either |= bit;
        if (half == &a) own.in_a |= bit;
      }
    }
  }
  if (!valid) throw std::logic_error("malformed domino-parity inequality");
}

Cut::Cut(std::shared_ptr<const Inequality> source, const Graph& graph, Coefficients& scratch)
    : inequality(std::move(source)), right_side(inequality->right_side()), fingerprint(right_side) {
  scratch.load(*inequality);
  reach = 1 - right_side / graph.cities;
  for (const int u : scratch.cities()) {
    reach = std::max(reach, 1 - scratch(u, u));
    for (const auto [v, edge] : graph.at[u]) {
      const int coefficient = scratch(u, v);
      if ((coefficient == 0) | (scratch.involves(v) & (v < u))) continue;
      terms.push_back({edge, coefficient});
      fingerprint += scramble((static_cast<std::uint64_t>(edge) << 8) + coefficient);
    }
  }
  terms.shrink_to_fit();
}

std::size_t Cut::bytes() const {
  std::size_t total = 200 + terms.size() * sizeof(Term) + inequality->handle.size() * sizeof(int);
  for (const auto& [a, b] : inequality->dominoes)
    total += 112 + (a.size() + b.size()) * sizeof(int);
  return total;
}

}  // namespace hk
