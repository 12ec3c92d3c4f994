#include "ascent/cluster_steps.hpp"

#include <utility>

namespace hk {

void ClusterSteps::choose(const Dendrogram& hierarchy, double scale, double heaviest) {
  order_ = hierarchy.order();
  chosen_.clear();
  for (const auto& cluster : hierarchy.clusters()) {
    const double separation = static_cast<double>(cluster.merged - cluster.formed) / scale;
    if (separation < tuning_.least_separation) continue;
    chosen_.push_back({cluster.begin, cluster.end, separation, std::min(separation, heaviest)});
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
    if (begin < end) bound_.push_back({begin, end, range.separation, range.weight});
  }
  running_.resize(variables_.size() + 1);
  speeds_.assign(moves(), 1);
  for (std::vector<double>* own : {&slopes_, &last_slopes_, &steps_}) own->assign(moves(), 0);
}

template <bool kOpposed>
void ClusterSteps::gather_one_way(const double* values, double* sums) {
  const int* variable = variables_.data();
  double* before = running_.data();
  double total = before[0] = 0;
  for (int i = 0, size = count(variables_); i < size; ++i)
    before[i + 1] = total += (kOpposed ? signs_[i] : 1.0) * values[variable[i]];
  for (const Range& range : bound_) *sums++ = before[range.end] - before[range.begin];
}

template <bool kOpposed>
void ClusterSteps::scatter_one_way(const double* steps, double* direction) {
  const int* variable = variables_.data();
  std::ranges::fill(running_, 0);
  double* jumps = running_.data();
  for (const Range& range : bound_) {
    const double step = *steps++;
    jumps[range.begin] += step;
    jumps[range.end] -= step;
  }
  double total = 0;
  for (int i = 0, size = count(variables_); i < size; ++i)
    direction[variable[i]] += (kOpposed ? signs_[i] : 1.0) * (total += jumps[i]);
}

void ClusterSteps::gather(const double* values, double* sums) {
  if (bound_.empty()) return;
  gather_one_way<false>(values, sums);
  if (!sides_.empty()) gather_one_way<true>(values, sums + count(bound_));
}

void ClusterSteps::scatter(const double* steps, double* direction) {
  if (bound_.empty()) return;
  scatter_one_way<false>(steps, direction);
  if (!sides_.empty()) scatter_one_way<true>(steps + count(bound_), direction);
}

// A cluster that keeps moving one way speeds up.
void ClusterSteps::add(const double* subgradient, double* direction) {
  gather(subgradient, slopes_.data());
  const double faster = 1 + tuning_.cluster_speed_up, slower = 1 / (1 + tuning_.cluster_slow_down);
  for (int move = 0; move < moves();) {
    for (const Range& range : bound_) {
      const double slope = slopes_[move];
      const bool steady = slope * std::exchange(last_slopes_[move], slope) > 0.25;
      speeds_[move] = std::clamp(speeds_[move] * (steady ? faster : slower), 1.0, 1e6);
      steps_[move] = range.weight * speeds_[move] * slope;
      ++move;
    }
  }
  scatter(steps_.data(), direction);
}

}  // namespace hk
