#include "matching.hpp"

#include <algorithm>
#include <cmath>

#include "support/smallest.hpp"

namespace hk {

SoftMatching::SoftMatching(std::span<const Link> links, std::span<const double> reach)
    : links_(links), reach_(reach), per_city_(count(links) / count(reach)) {
  for (int city = 0; city < count(reach); ++city) {
    Smallest<double> shortest(2);
    for (const Link& link : links.subspan(city * per_city_, per_city_)) {
      if (std::isfinite(link.length)) shortest.offer(link.length, link.peer);
    }
    double& potential = potential_.emplace_back(0);
    for (const auto& entry : shortest) potential -= std::min(entry.value, 4 * reach[city]) / 4;
  }
}

double SoftMatching::reduced_length(int link) const {
  const int city = link / per_city_, peer = links_[link].peer;
  return 2 * (links_[link].length + potential_[city] + potential_[peer]) /
         (reach_[city] + reach_[peer]);
}

double SoftMatching::use(int link, double softness) const {
  const double excess = reduced_length(link) / softness;
  return excess > 12 ? 0 : 1 / (1 + std::exp(excess));
}

void SoftMatching::relax(double softness) {
  std::vector<double> next = potential_;
  for (int city = 0; city < count(reach_); ++city) {
    double degree = 0;
    for (int link = city * per_city_; link < (city + 1) * per_city_; ++link)
      degree += use(link, softness);
    next[city] += 1.2 * softness * reach_[city] * std::clamp(degree - 2, -1.0, 1.0);
  }
  potential_ = std::move(next);
}

}  // namespace hk
