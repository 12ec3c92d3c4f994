#include "windows/soft_walks.hpp"

#include <cmath>

namespace hk::windows {
namespace {

constexpr double kMostExponent = 80;
constexpr double kTiny = 1e-150;  // keeps sums positive, and away from slow subnormal numbers

}  // namespace

SoftWalks::SoftWalks(const StateGraph& graph, const Weights& weights, Weight limit,
                     double temperature)
    : stops_(count(graph.layers)), temperature_(temperature), pair_of_(stops_, -1) {
  const double per_weight = 1 / (temperature * static_cast<double>(weights.one));
  std::vector<int> number{0}, next_number;
  int states = 1;
  first_state_ = {0};
  for (int p = 0; p + 1 < stops_; ++p) {
    const Layer &layer = graph.layers[p], &next = graph.layers[p + 1];
    first_arc_.push_back(count(arcs_));
    first_state_.push_back(states);
    next_number.resize(next.size());
    for (int s = 0; s < next.size(); ++s) {
      next_number[s] = next.ahead[s] <= limit - next.behind[s] ? states++ : -1;
    }
    for (int s = 0; s < layer.size(); ++s) {
      if (number[s] < 0) continue;
      arcs_from_.push_back(count(arcs_));
      const int i = layer.stop[s];
      const Weight allowance = limit - layer.behind[s];
      for (const StateArc arc : layer.arcs_of(s)) {
        const Weight onward = weights.arc[i][arc.stop()] + next.ahead[arc.head()];
        if (onward > allowance) continue;
        int& pair = pair_of_[i][arc.stop()];
        if (pair < 0) {
          pair = count(pairs_);
          pairs_.push_back({i, arc.stop()});
        }
        const double excess = static_cast<double>(onward - layer.ahead[s]) * per_weight;
        const float odds = std::exp(-static_cast<float>(std::min(excess, kMostExponent)));
        arcs_.push_back({number[s], next_number[arc.head()], pair, odds});
      }
    }
    std::swap(number, next_number);
  }
  first_arc_.push_back(count(arcs_));
  arcs_from_.push_back(count(arcs_));
  first_state_.push_back(states);
  share_.resize(arcs_.size());
  factor_.resize(pairs_.size());
  onward_.resize(states);
  scale_.resize(stops_);
}

void SoftWalks::set_cuts(const std::vector<ArcCut>& cuts) {
  cut_pairs_.assign(cuts.size(), {});
  for (int c = 0; c < count(cuts); ++c) {
    for (const int arc : cuts[c].arcs) {
      if (pair_of_.cells[arc] >= 0) cut_pairs_[c].push_back(pair_of_.cells[arc]);
    }
  }
}

Work SoftWalks::work_of_evaluation() const {
  Work work = 3 * std::ssize(arcs_) + 3 * std::ssize(onward_) + 3 * std::ssize(pairs_);
  for (const auto& pairs : cut_pairs_) work += count(pairs);
  return work;
}

double SoftWalks::evaluate(std::span<const double> shift, std::span<double> gradient) {
  const auto factor_of = [&](double price) {
    return std::exp(std::clamp(price / temperature_, -kMostExponent, kMostExponent));
  };
  std::vector<double> of_stop(stops_);
  for (int j = 0; j < stops_; ++j) of_stop[j] = factor_of(shift[j]);
  for (int e = 0; e < count(pairs_); ++e) factor_[e] = of_stop[pairs_[e].v];
  for (int c = 0; c < count(cut_pairs_); ++c) {
    if (shift[stops_ + c] == 0) continue;
    const double factor = factor_of(shift[stops_ + c]);
    for (const int e : cut_pairs_[c]) factor_[e] *= factor;
  }
  double value = -temperature_ * sum_backward();
  for (const double price : shift) value += price;

  spread_forward();
  std::ranges::fill(gradient, 1);
  for (int e = 0; e < count(pairs_); ++e) gradient[pairs_[e].v] -= flow_[e];
  gradient[0] = gradient[stops_ - 1] = 0;
  for (int c = 0; c < count(cut_pairs_); ++c) {
    double crossings = 0;
    for (const int e : cut_pairs_[c]) crossings += flow_[e];
    gradient[stops_ + c] -= crossings;
  }
  return value;
}

// Returns the logarithm of the sum over all paths. Each layer is scaled to a largest value of 1.
double SoftWalks::sum_backward() {
  std::fill(onward_.begin(), onward_.begin() + first_state_[stops_ - 1], 0);
  std::fill(onward_.begin() + first_state_[stops_ - 1], onward_.end(), 1);
  double* const onward = onward_.data();
  double logarithm = 0;
  for (int p = stops_ - 2; p >= 0; --p) {
    for (int a = first_arc_[p]; a < first_arc_[p + 1]; ++a) {
      const Arc arc = arcs_[a];
      onward[arc.tail] += share_[a] = arc.odds * factor_[arc.pair] * onward[arc.head];
    }
    double largest = kTiny;
    for (int s = first_state_[p]; s < first_state_[p + 1]; ++s) {
      largest = std::max(largest, onward[s]);
    }
    scale_[p] = 1 / largest;
    for (int s = first_state_[p]; s < first_state_[p + 1]; ++s) {
      onward[s] = onward[s] * scale_[p] + kTiny;
    }
    logarithm += std::log(largest);
  }
  return logarithm;
}

void SoftWalks::spread_forward() {
  reached_.assign(onward_.size(), kTiny);
  flow_.assign(pairs_.size(), 0);
  double *const reached = reached_.data(), *const flow = flow_.data();
  reached[0] = 1;
  for (int p = 0; p + 1 < stops_; ++p) {
    for (int s = first_state_[p]; s < first_state_[p + 1]; ++s) {
      reached[s] *= scale_[p] / onward_[s];
    }
    for (int a = first_arc_[p]; a < first_arc_[p + 1]; ++a) {
      const Arc arc = arcs_[a];
      const double probability = reached[arc.tail] * share_[a];
      reached[arc.head] += probability;
      flow[arc.pair] += probability;
    }
  }
}

Tour SoftWalks::draw(Random& random) const {
  Tour walk(stops_, 0);
  for (int p = 0, state = 0; p + 1 < stops_; ++p) {
    double left = random.uniform() * onward_[state] / scale_[p];
    int a = arcs_from_[state];
    while (a + 1 < arcs_from_[state + 1] && (left -= share_[a]) > 0) ++a;
    walk[p + 1] = pairs_[arcs_[a].pair].v;
    state = arcs_[a].head;
  }
  return walk;
}

}  // namespace hk::windows
