#include "trees/cut_charges.hpp"

#include <stdexcept>
#include <utility>

namespace hk {

void CutCharges::load(int cities, std::span<const PricedCut> cuts, std::span<const Weight> prices) {
  constant_ = 0;
  priced_.clear();
  if (cuts.empty()) return;
  load_.assign(cities, 0);
  handles_of_.assign(cities, {});
  dominoes_of_.assign(cities, {});
  shared_.assign(cities, {});
  for (int k = 0; k < count(cuts); ++k) {
    if (prices[k] == 0) continue;
    const int cut = count(priced_);
    const auto& inequality = cuts[k].cut->inequality;
    constant_ += prices[k] * cuts[k].cut->right_side;
    priced_.push_back({inequality, static_cast<double>(prices[k]), std::vector<bool>(cities)});
    for (const int city : inequality->handle) {
      if (priced_[cut].in_handle[city]) throw std::logic_error("a handle lists a city twice");
      priced_[cut].in_handle[city] = true;
      load_[city] += priced_[cut].price;
      handles_of_[city].push_back(cut);
    }
    for (int d = 0; d < count(inequality->dominoes); ++d) {
      for (const int city : inequality->dominoes[d].a) dominoes_of_[city].push_back({cut, d, true});
      for (const int city : inequality->dominoes[d].b)
        dominoes_of_[city].push_back({cut, d, false});
    }
  }
}

// `own` are the dominoes of one cut that hold the city.
void CutCharges::correct_within_dominoes(int city, std::span<const Membership> own,
                                         double* weights) {
  const Priced& cut = priced_[own[0].cut];
  touched_.clear();
  for (const Membership& member : own) {
    const Domino& domino = cut.inequality->dominoes[member.domino];
    for (const bool in_a : {true, false}) {
      for (const int other : in_a ? domino.a : domino.b) {
        if (shared_[other].dominoes++ == 0) touched_.push_back(other);
        shared_[other].across += in_a != member.in_a;
      }
    }
  }
  for (const int other : touched_) {
    const auto [dominoes, across] = std::exchange(shared_[other], {});
    const int leaves_handle = cut.in_handle[city] != cut.in_handle[other];
    const int coefficient = across - 2 * dominoes + ((leaves_handle + across) & 1);
    weights[other] -= cut.price * (coefficient - leaves_handle);
  }
}

void CutCharges::subtract(int city, double* weights) {
  const double own_load = load_[city];
  for (int other = 0; other < count(load_); ++other) weights[other] -= own_load + load_[other];
  for (const int cut : handles_of_[city]) {
    const double both = 2 * priced_[cut].price;
    for (const int other : priced_[cut].inequality->handle) weights[other] += both;
  }
  const std::span<const Membership> members = dominoes_of_[city];
  for (int first = 0, last = 0; first < count(members); first = last) {
    while (last < count(members) && members[last].cut == members[first].cut) ++last;
    correct_within_dominoes(city, members.subspan(first, last - first), weights);
  }
}

}  // namespace hk
