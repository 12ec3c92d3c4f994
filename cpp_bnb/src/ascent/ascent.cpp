#include "ascent/ascent.hpp"

#include <cmath>
#include <utility>

#include "ascent/learned_rule.hpp"
#include "support/rough_math.hpp"

namespace hk {
namespace {

constexpr std::int64_t kWorkBetweenClockChecks = 100'000;

HK_VECTORISED double dot(const double* a, const double* b, int size) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (int i = 0; i < size; ++i) total += a[i] * b[i];
  return total;
}

HK_VECTORISED void take_step(const double* from, const double* direction, double length,
                             const double* lowest, double highest, int size, double* point) {
#pragma omp simd
  for (int i = 0; i < size; ++i) {
    const double moved = from[i] + length * direction[i], least = lowest[i];
    const double raised = moved > least ? moved : least;
    point[i] = raised < highest ? raised : highest;
  }
}

HK_VECTORISED void blend(const double* newest, double share, int size, double* mean) {
#pragma omp simd
  for (int i = 0; i < size; ++i) mean[i] += share * (newest[i] - mean[i]);
}

// Returns whether any value is not zero.
HK_VECTORISED bool widen(const int* values, int size, double* wide) {
  int any = 0;
#pragma omp simd reduction(| : any)
  for (int i = 0; i < size; ++i) {
    wide[i] = values[i];
    any |= values[i];
  }
  return any;
}

HK_VECTORISED void blend_and_clear(int* usage, int trees, float share, int size, float* flow) {
  const float each = share / static_cast<float>(trees);
#pragma omp simd
  for (int e = 0; e < size; ++e) {
    const float kept = flow[e] * (1 - share);
    flow[e] = (kept > 1e-9f ? kept : 0) + each * static_cast<float>(usage[e]);  // no denormals
    usage[e] = 0;
  }
}

}  // namespace

// Leaves the cities' part of the subgradient in slope_.
double Ascent::evaluate() {
  const double value = relaxation_.evaluate(point_.data(), usage_.data());
  ++trees_, ++undigested_;
  if (!widen(relaxation_.excess().data(), relaxation_.cities(), slope_.data()) &&
      value < kInfinity) {
    edges_.clear();
    for (const int e : relaxation_.mandatory()) edges_.push_back(graph_->edges[e]);
    for (const int i : relaxation_.tree()) edges_.push_back(graph_->edges[relaxation_.edges()[i]]);
    context_.incumbent.offer(tour_from_edges(graph_->cities, edges_));
  }
  return value;
}

// Turns the trees since the last call into the cuts' part of slope_ and a share of the flow.
void Ascent::digest(double share) {
  relaxation_.cut_slopes(usage_.data(), undigested_, slope_.data() + relaxation_.cities());
  blend_and_clear(usage_.data(), undigested_, static_cast<float>(share), count(flow_),
                  flow_.data());
  undigested_ = 0;
}

bool Ascent::keep_if_best(double value) {
  if (value <= best_) return false;
  best_ = value;
  best_point_ = point_;
  return true;
}

// How far the bound should rise: a little past the threshold, unless that is out of reach.
double Ascent::wanted_rise() const {
  const double gap = static_cast<double>(context_.incumbent.threshold()) - best_;
  return std::min(gap + tuning_.aim_overshoot * context_.edge_scale,
                  context_.edge_scale * (tuning_.most_rise_per_city * relaxation_.cities() + 1));
}

bool Ascent::finished() {
  if (best_ > static_cast<double>(context_.incumbent.threshold())) return true;
  if (relaxation_.work() < next_check_) return false;
  if (context_.control.stopped()) return true;
  next_check_ = relaxation_.work() + kWorkBetweenClockChecks;
  return false;
}

// Heavy-ball steps of falling length. The cuts, which cost more than the tree, move every few
// steps.
void Ascent::momentum(const AscentPlan& plan) {
  const int size = relaxation_.size(), cities = relaxation_.cities(), cuts = size - cities;
  const int period = tuning_.cut_period;
  double length = plan.stride * wanted_rise() / (cities + 1);
  const double decay = std::pow(plan.ending, 1.0 / plan.steps);
  mean_point_ = point_;
  energy_.assign(size, tuning_.first_energy);
  for (int step = 0; step < plan.steps && !finished(); ++step, length *= decay) {
    for (int i = 0; i < cities; ++i) direction_[i] = mean_slope_[i] * scaling_[i];
    clusters.add(mean_slope_.data(), direction_.data());
    int moving = cities;
    if (undigested_ == 0) {
      moving = size;
      for (int i = cities; i < size; ++i) {
        energy_[i] += tuning_.energy_share * (slope_[i] * slope_[i] - energy_[i]);
        direction_[i] = mean_slope_[i] * scaling_[i] * period / std::sqrt(1 + energy_[i]);
      }
    }
    take_step(point_.data(), direction_.data(), length, lowest_.data(), highest_, moving,
              point_.data());
    if (moving > cities) relaxation_.set_prices(point_.data());
    keep_if_best(evaluate());
    blend(slope_.data(), tuning_.city_slope_share, cities, mean_slope_.data());
    blend(point_.data(), std::min(1.0, tuning_.point_recency / (step + 1)), size,
          mean_point_.data());
    if (undigested_ == period) {
      digest(std::min(1.0, tuning_.flow_recency * period / (step + 2)));
      blend(slope_.data() + cities, tuning_.cut_slope_share, cuts, mean_slope_.data() + cities);
    }
  }
  try_mean_point();
}

// The same with a learned rule for the steps. It knows no cuts, and leaves their prices alone.
void Ascent::learned(const AscentPlan& plan) {
  const int cities = relaxation_.cities(), steps = plan.steps, period = tuning_.cut_period;
  LearnedRule rule(context_, *plan.rule, *graph_, relaxation_, clusters, steps);
  const double recency = 5 * rough_exp2(clamped(2 * plan.rule->recency, -4, 4));
  mean_point_ = point_;
  for (int step = 0; step < steps && !finished(); ++step) {
    rule.step((step + 0.5f) / steps, slope_.data(), direction_.data());
    take_step(point_.data(), direction_.data(), context_.edge_scale, lowest_.data(), highest_,
              cities, point_.data());
    keep_if_best(evaluate());
    blend(point_.data(), std::min(1.0, recency / (step + 1)), cities, mean_point_.data());
    if (undigested_ == period) digest(std::min(1.0, tuning_.flow_recency * period / (step + 2)));
  }
  try_mean_point();
}

// The iterates zigzag around the ridge; their mean usually lies higher than any of them.
void Ascent::try_mean_point() {
  if (finished()) return;
  point_ = mean_point_;
  relaxation_.set_prices(point_.data());
  keep_if_best(evaluate());
}

// The volume algorithm (Barahona and Anbil, 2000): from the best point, along the mean subgradient.
void Ascent::volume(const AscentPlan& plan) {
  const int size = relaxation_.size();
  double stride = 0.1 * plan.stride;
  for (int step = 0, failures = 0; step < plan.steps && !finished(); ++step) {
    for (int i = 0; i < size; ++i) {
      const bool blocked = best_point_[i] <= lowest_[i] && mean_slope_[i] < 0;
      direction_[i] = blocked ? 0 : mean_slope_[i] * scaling_[i];
    }
    clusters.add(mean_slope_.data(), direction_.data());
    const double steepness = dot(mean_slope_.data(), direction_.data(), size);
    if (steepness < 1e-12) break;
    take_step(best_point_.data(), direction_.data(), stride * wanted_rise() / steepness,
              lowest_.data(), highest_, size, point_.data());
    relaxation_.set_prices(point_.data());
    const double value = evaluate();
    const double share = std::max(0.1, 1.0 / (step + 2));
    digest(share);
    blend(slope_.data(), share, size, mean_slope_.data());
    if (keep_if_best(value)) {
      if (dot(slope_.data(), direction_.data(), size) > 0) stride = std::min(1.3 * stride, 8.0);
      failures = 0;
    } else if (++failures % 3 == 0) {
      stride *= 0.8;
    }
  }
}

// The schedule of the paper's solver.
void Ascent::subgradient() {
  constexpr int kMostRounds = 25, kMostQuietRounds = 3;
  const auto one = static_cast<double>(context_.units.one);
  const int size = relaxation_.size();
  const int round_steps = std::max(5, static_cast<int>(0.15 * graph_->cities));
  double value = best_, alpha = 2;
  int next_report = 0;
  for (int round = 0, quiet = 0; round < kMostRounds && quiet < kMostQuietRounds; ++round) {
    for (int step = 0; step < round_steps; ++step) {
      const double norm = dot(slope_.data(), slope_.data(), size);
      const auto upper = static_cast<double>(context_.incumbent.threshold());
      const double length = alpha * (upper + 0.1 * std::abs(upper) - value) / norm;
      if (norm == 0 || length < 0.01 * one || finished()) return;
      take_step(point_.data(), slope_.data(), length, lowest_.data(), highest_, size,
                point_.data());
      if (size > relaxation_.cities()) relaxation_.set_prices(point_.data());
      value = evaluate();
      digest(0.05);
      if (!keep_if_best(value)) continue;
      quiet = 0;
      if (on_rise && trees_ >= next_report) {
        on_rise();
        next_report = trees_ + trees_ / 8;  // so that the reports cost a few percent of the trees
      }
    }
    quiet += best_ - value < 0.1 * one;
    alpha /= 2;
  }
}

double Ascent::run(const Graph& graph, const AscentPlan& plan,
                   std::span<const float> city_factors) {
  const int size = relaxation_.size(), cities = relaxation_.cities();
  graph_ = &graph;
  highest_ = static_cast<double>(context_.units.limit);
  point_ = best_point_ = relaxation_.start();
  lowest_.assign(size, 0);
  std::fill_n(lowest_.begin(), cities, -highest_);
  scaling_.assign(size, 1);
  for (int city = 0; city < count(city_factors); ++city) {
    if (const int i = relaxation_.variable_of(city); i >= 0) scaling_[i] = city_factors[city];
  }
  for (int i = cities; i < size; ++i) {
    scaling_[i] = std::pow(20.0 / (5 + relaxation_.cut_size(i - cities)), tuning_.cut_size_power) *
                  relaxation_.cut_factor(i - cities);
  }
  slope_.resize(size);
  direction_.resize(size);
  flow_.assign(relaxation_.edges().size(), 0);
  usage_.assign(flow_.size(), 0);
  trees_ = undigested_ = 0;
  clusters.bind(relaxation_);

  relaxation_.set_prices(point_.data());
  best_ = evaluate();
  digest(1);
  mean_slope_ = slope_;
  const double first = best_, aim = plan.stride * wanted_rise();
  switch (context_.options.ascent) {
    case AscentRule::kMomentum:
      for (double& slope : mean_slope_) slope *= tuning_.first_slope_share;
      plan.rule ? learned(plan) : momentum(plan);
      break;
    case AscentRule::kVolume:
      volume(plan);
      break;
    case AscentRule::kSubgradient:
      subgradient();
  }
  success_ = aim > 0 ? (best_ - first) / aim : 0;
  context_.trees += trees_;
  return best_;
}

void Ascent::export_flow(std::vector<float>& flow) const {
  flow.assign(graph_->size(), 0);
  for (const int e : relaxation_.mandatory()) flow[e] = 1;
  for (int i = 0; i < count(flow_); ++i) flow[relaxation_.edges()[i]] = flow_[i];
}

}  // namespace hk
