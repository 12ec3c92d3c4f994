#include "search/certificate.hpp"

#include "trees/dense_tree.hpp"
#include "trees/pricing.hpp"

namespace hk {

Certificate plain_certificate(const Units& units, std::span<const double> theta, Weight bound) {
  Certificate certificate{units.cost(static_cast<double>(bound)), {}, {}};
  for (const double value : theta) {
    certificate.theta.push_back(units.cost(static_cast<double>(units.multiplier(value))));
  }
  return certificate;
}

std::optional<Certificate> certify(Context& context, const Node& root) {
  constexpr int kMostCities = 1500;
  const Problem& problem = context.problem;
  const Units& units = context.units;
  const int n = problem.size();
  if (n > kMostCities) return {};
  ExactMultipliers exact;
  exact.load(root, units);

  // Each cut is charged to one of an edge's two entries; they are added up below.
  std::vector<double> charge(n * n);
  std::vector<Certificate::Priced> cuts;
  Coefficients coefficient(n);
  std::vector<double> outside(n);
  Weight bound = 0;
  for (int k = 0; k < count(root.cuts); ++k) {
    if (exact.prices[k] == 0) continue;
    if (context.control.stopped()) return {};
    const Cut& cut = *root.cuts[k].cut;
    const auto price = static_cast<double>(exact.prices[k]);
    cuts.push_back({units.cost(price), cut.inequality});
    bound += exact.prices[k] * cut.right_side;
    coefficient.load(*cut.inequality);
    std::ranges::fill(outside, price);
    for (const int u : cut.inequality->handle) outside[u] = 0;
    for (const int u : cut.inequality->handle) {
      for (int v = 0; v < n; ++v) charge[u * n + v] += outside[v];
    }
    std::vector<int> teeth;
    for (const auto& [a, b] : cut.inequality->dominoes) {
      for (const auto* half : {&a, &b}) teeth.insert(teeth.end(), half->begin(), half->end());
    }
    std::ranges::sort(teeth);
    teeth.erase(std::unique(teeth.begin(), teeth.end()), teeth.end());
    for (int i = 0; i < count(teeth); ++i) {
      for (int j = 0; j < i; ++j) {
        const int u = teeth[i], v = teeth[j];
        charge[u * n + v] += price * (coefficient(u, v) - (outside[u] != outside[v]));
      }
    }
  }

  const auto one = static_cast<double>(units.one);
  const auto weigh = [&](double cost, int u, int v) {
    return cost * one - charge[u * n + v] - charge[v * n + u];
  };
  const auto rows = [&](int u, double* buffer) {
    const double* costs = problem.row(u, buffer);
    for (int v = 0; v < n; ++v) buffer[v] = weigh(costs[v], u, v);
    return buffer;
  };
  const std::vector<double> theta(exact.theta.begin(), exact.theta.end());
  const std::vector<Edge> tree =
      dense_one_tree(rows, 1, theta, {&problem.partners(0), theta.size()});
  if (tree.empty()) return {};
  for (const Weight value : exact.theta) bound -= 2 * value;
  for (const auto [u, v] : tree) {
    bound += static_cast<Weight>(weigh(problem.cost(u, v), u, v)) + exact.theta[u] + exact.theta[v];
  }
  Certificate certificate = plain_certificate(units, theta, bound);
  certificate.cuts = std::move(cuts);
  return certificate;
}

}  // namespace hk
