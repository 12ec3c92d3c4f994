#include "cuts/tightening.hpp"

namespace hk {

template <class Shape>
void Tightening::keep_if_violated(const Shape& shape, float depth) {
  if (depth > tuning_.tightened_violation)
    found_.push_back({depth, std::make_shared<Inequality>(shape.inequality())});
}

// Returns the star's depth.
float Tightening::settle_star() {
  descent_.run(star_);
  star_.drop_idle_handles();
  work_ += 100 * count(star_.cities());
  return star_.depth();
}

// Inwards and outwards, in either order. Returns the depth that it ends with.
float Tightening::grow_star(float depth) {
  constexpr float kLeastGain = 0.02f;
  star_.save(best_star_);
  const bool starts_inside = random_.below(2);
  for (const bool is_inner : {starts_inside, !starts_inside}) {
    while (star_.height() < Star::kMaxHeight &&
           star_.slack_of_teeth() >= tuning_.least_teeth_slack) {
      star_.add_handle(is_inner);
      const float grown = settle_star();
      if (grown < depth + kLeastGain) {
        star_.restore(best_star_);
        break;
      }
      depth = grown;
      star_.save(best_star_);
    }
  }
  return depth;
}

void Tightening::improve_star(bool may_nest) {
  float depth = settle_star();
  if (may_nest && depth > -tuning_.growing_slack) depth = grow_star(depth);
  keep_if_violated(star_, depth);
}

void Tightening::improve(const Inequality& seed, double most_slack, bool may_nest) {
  const auto tighten = [&](auto& shape) {
    descent_.run(shape);
    keep_if_violated(shape, -shape.slack());
  };
  if (seed.is_local()) {
    groups_.load(seed);
    work_ += 1000 + 30 * count(groups_.cities());
    if (groups_.slack() < most_slack) tighten(groups_);
  } else if (seed.is_star()) {
    star_.load(seed);
    work_ += 30 * count(star_.cities());
    if (-star_.depth() < most_slack) improve_star(may_nest);
  } else if (context_.options.combs) {
    dominoes_.load(seed);
    work_ += 30 * count(dominoes_.cities());
    if (dominoes_.slack() >= most_slack) return;
    const bool as_star = may_nest && random_.uniform() < tuning_.star_share && star_.load(seed) &&
                         -star_.depth() < most_slack;
    as_star ? improve_star(true) : tighten(dominoes_);
  }
}

void Tightening::add_deepest(Node& node) {
  const double most =
      count(node.cuts) + tuning_.least_tightened + tuning_.tightened_per_city * cities_;
  std::unordered_set<std::uint64_t> known = node.fingerprints();
  std::ranges::stable_sort(found_, std::greater{}, &Found::depth);
  for (Found& own : found_) {
    if (count(node.cuts) >= most || context_.control.stopped()) break;
    auto cut = std::make_shared<const Cut>(std::move(own.inequality), *node.graph, coefficients_);
    work_ += 10 * count(cut->terms);
    // The depth takes the flow to meet the cities' equations, which it only nearly does.
    const bool is_violated = cut->violation(node.flow) > tuning_.tightened_violation / 2;
    if (!is_violated || !known.insert(cut->fingerprint).second) continue;
    node.cuts.push_back({std::move(cut)});
    ++context_.cuts;
  }
}

void Tightening::add_cuts(Node& node, bool may_nest) {
  flows_.build(*node.graph, node.flow, 1e-3f);
  const std::vector<CutPool::Seed> seeds = pool.choose_seeds(node, flows_);
  found_.clear();
  for (int i = 0; i < count(seeds); ++i) {
    if (i % 16 == 0 && context_.control.stopped()) return;
    const auto& [inequality, is_retired] = seeds[i];
    improve(*inequality, is_retired ? tuning_.retired_slack : tuning_.priced_slack, may_nest);
  }
  add_deepest(node);
}

std::int64_t Tightening::work() const { return work_ + pool.work() + descent_.work(); }

}  // namespace hk
