#include "ascent/cluster_steps.hpp"

#include <utility>

namespace hk {

void ClusterSteps::choose(const Dendrogram& hierarchy, double scale, double heaviest) {
  order_ = hierarchy.order();
  chosen_.clear();
  for (const auto& cluster : hierarchy.clusters()) {
    const double separation = static_cast<double>(cluster.merged - cluster.formed) / scale;
    if (separation < tuning_.least_separation) continue;
    const double weight = std::min(separation, heaviest);
    chosen_.push_back({cluster.begin, cluster.end, weight});
  }
}

void ClusterSteps::bind(const Relaxation& relaxation) {
  bound_.clear();
  if (chosen_.empty()) return;
  variables_.clear();
  signs_.clear();
  rank_.assign(1, 0);
  for (const int city : order_) {
    if (relaxation.variable_of(city) >= 0) {
      variables_.push_back(relaxation.variable_of(city));
      if (!sides_.empty()) signs_.push_back(sides_[city]);
    }
    rank_.push_back(count(variables_));
  }
  for (const Range& range : chosen_) {
    const int begin = rank_[range.begin], end = rank_[range.end];
    if (begin < end) bound_.push_back({begin, end, range.weight});
  }
  sums_.assign(variables_.size() + 1, 0);
  jumps_.assign(variables_.size() + 1, 0);
}

template <bool kOpposed>
void ClusterSteps::add_steps(const double* subgradient, double* direction) {
  const int size = count(variables_);
  const int* variable = variables_.data();
  const auto sign = [&](int i) { return kOpposed ? signs_[i] : 1.0; };
  double *sums = sums_.data(), *jumps = jumps_.data();
  double running = 0;
  for (int i = 0; i < size; ++i) sums[i + 1] = running += sign(i) * subgradient[variable[i]];
  std::fill_n(jumps, size + 1, 0.0);
  const double faster = 1 + tuning_.cluster_speed_up, slower = 1 / (1 + tuning_.cluster_slow_down);
  for (Range& range : bound_) {
    const double slope = sums[range.end] - sums[range.begin];
    double& speed = range.speed[kOpposed];
    const bool steady = slope * std::exchange(range.last_slope[kOpposed], slope) > 0.25;
    speed = std::clamp(speed * (steady ? faster : slower), 1.0, 1e6);
    const double step = range.weight * speed * slope;
    jumps[range.begin] += step;
    jumps[range.end] -= step;
  }
  running = 0;
  for (int i = 0; i < size; ++i) direction[variable[i]] += sign(i) * (running += jumps[i]);
}

void ClusterSteps::add(const double* subgradient, double* direction) {
  if (bound_.empty()) return;
  add_steps<false>(subgradient, direction);
  if (!signs_.empty()) add_steps<true>(subgradient, direction);
}

}  // namespace hk
