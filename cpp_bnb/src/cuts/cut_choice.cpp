#include "cuts/cut_choice.hpp"

namespace hk {
namespace {

float share_in(const std::bitset<256>& own, const std::bitset<256>& others) {
  return static_cast<float>((own & others).count()) / static_cast<float>(own.count());
}

}  // namespace

float CutChoice::promise(Offer& offer) {
  const float shared_parts = share_in(offer.parts, parts_);
  if (wants_features()) {
    float* own = offer.features.data() + kGivenFeatures;
    own[0] = shared_parts;
    own[1] = share_in(offer.cities, cities_);
    own[2] = 0;
    for (const Offer* other : taken_)
      own[2] = std::max(own[2], share_in(offer.parts, other->parts));
    own[3] = 0.1f * static_cast<float>(std::min(count(taken_), 20));
  }
  if (!learned()) return offer.merit * (1 - shared_parts);
  const Outcome outcome = context_.hooks.predict(Choice::kCut, offer.features);
  offer.factor = std::pow(soft_exp(outcome[0]) / tuning_.typical_price, tuning_.price_step_power);
  offer.price = tuning_.starting_price * soft_exp(outcome[0]);
  return soft_exp(outcome[1]) * std::pow(offer.merit, tuning_.merit_power) *
         (1 - tuning_.learned_overlap * shared_parts);
}

void CutChoice::start(std::vector<Offer>& offers) {
  heap_.clear();
  taken_.clear();
  parts_ = cities_ = 0;
  for (Offer& offer : offers) heap_.push_back({promise(offer), &offer});
  std::ranges::make_heap(heap_);
}

// A promise mostly falls as others are taken, so only the leader's needs renewing.
const CutChoice::Offer* CutChoice::next() {
  if (context_.hooks.on_outcome && !heap_.empty() && random_.uniform() < tuning_.random_cut_share) {
    heap_[random_.below(count(heap_))].first = std::numeric_limits<float>::max();
    std::ranges::make_heap(heap_);
  }
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_);
    auto& [value, offer] = heap_.back();
    const bool explored = value == std::numeric_limits<float>::max();
    value = promise(*offer);
    if (explored || value >= heap_.front().first) {
      if (taken_.empty()) first_promise_ = value;
      if (!explored && value < tuning_.least_promise * first_promise_) break;
      const Offer* chosen = offer;
      heap_.pop_back();
      return chosen;
    }
    std::ranges::push_heap(heap_);
  }
  return nullptr;
}

void CutChoice::take(const Offer& offer, const Node& node) {
  taken_.push_back(&offer);
  parts_ |= offer.parts;
  cities_ |= offer.cities;
  if (context_.hooks.on_outcome)
    trials_.push_back(
        {node.cuts.back().cut->inequality, offer.features, offer.violation, node.decisions, 0});
}

void CutChoice::report(const Node& node) {
  std::erase_if(trials_, [&](Trial& trial) {
    if (++trial.ascents < tuning_.ascents_until_outcome) return false;
    if (trial.decisions != node.decisions) return true;  // the search has moved on
    double price = 0;
    for (const PricedCut& priced : node.cuts) {
      if (priced.cut->inequality == trial.inequality) price = priced.price / context_.edge_scale;
    }
    context_.hooks.on_outcome(Choice::kCut, trial.features,
                              {soft_log(price), soft_log(price * trial.violation)});
    return true;
  });
}

}  // namespace hk
