#include "windows/soft_walks.hpp"

#include <cmath>

namespace hk::windows {
namespace {

constexpr double kRareShare = 0.13;  // of a layer's mean probability

constexpr double kMostExponent = 80;
constexpr double kTiny = 1e-150;  // keeps sums positive, and away from slow subnormal numbers

// exp(-x) for x from 0 to 80, within a few parts in ten thousand.
inline float decay(float x) {
  const float power = 127 - 1.442695f * x;
  const int whole = static_cast<int>(power);
  const float rest = power - static_cast<float>(whole);
  const float fraction = 1 + rest * (0.695f + rest * (0.226f + rest * 0.079f));
  return __builtin_bit_cast(float, whole << 23) * fraction;
}

}  // namespace

SoftWalks::SoftWalks(const StateGraph& graph, const TightDay& tight, const Weights& weights,
                     double temperature, float depth)
    : graph_(graph),
      tight_(tight),
      temperature_(temperature),
      layers_(tight.size()),
      factor_(tight.size()),
      flow_(tight.size()) {
  const auto per_weight = static_cast<float>(1 / (temperature * static_cast<double>(weights.one)));
  for (int p = 0; p < tight.day.last(); ++p) {
    const Layer& layer = graph.layers[p];
    const Weight* ahead = graph.layers[p + 1].ahead.data();
    SoftLayer& soft = layers_[p];
    soft.arcs.resize(layer.arcs.size());
    soft.first_arc.resize(layer.size() + 1);
    std::uint32_t kept = 0;
    for (int s = 0; s < layer.size(); ++s) {
      const Weight* weight = weights.arc[layer.stop[s]];
      for (const StateArc arc : layer.arcs_of(s)) {
        const Weight excess = weight[arc.stop()] + ahead[arc.head()] - layer.ahead[s];
        const float exponent = static_cast<float>(excess) * per_weight;
        soft.arcs[kept] = {arc, exponent};
        kept += (exponent < std::min(depth, 80.f)) & (layer.ahead[s] < kHeaviestPath);
      }
      soft.first_arc[s + 1] = kept;
    }
    soft.arcs.resize(kept);
    for (Arc& arc : soft.arcs) arc.odds = decay(arc.odds);
    soft.onward.resize(layer.size());
    work_of_sums_ += kept + 6 * layer.size() + 4 * count(tight.successors[p]);
  }
  layers_.back().onward.assign(graph.layers.back().size(), 1);
  work += 2 * graph.arcs() + 2 * work_of_sums_;
}

double SoftWalks::evaluate(const std::vector<ArcCut>& cuts, std::span<const double> shift,
                           std::span<double> gradient) {
  ++evaluations;
  const int stops = tight_.size();
  const auto factor_of = [&](double price) {
    return std::exp(std::clamp(price / temperature_, -kMostExponent, kMostExponent));
  };
  std::vector<double> of_stop(stops);
  for (int j = 0; j < stops; ++j) of_stop[j] = factor_of(shift[j]);
  for (int i = 0; i < stops; ++i) {
    for (const int j : tight_.successors[i]) factor_[i][j] = of_stop[j], flow_[i][j] = 0;
  }
  for (int c = 0; c < count(cuts); ++c) {
    work += count(cuts[c].arcs);
    if (shift[stops + c] == 0) continue;
    const double factor = factor_of(shift[stops + c]);
    for (const int arc : cuts[c].arcs) factor_.cells[arc] *= factor;
  }
  double value = -temperature_ * sum_backward();
  for (const double price : shift) value += price;

  spread_forward();
  std::ranges::fill(gradient, 1);
  for (int i = 0; i < stops; ++i) {
    for (const int j : tight_.successors[i]) gradient[j] -= flow_[i][j];
  }
  gradient[0] = gradient[stops - 1] = 0;
  for (int c = 0; c < count(cuts); ++c) {
    const std::vector<int>& arcs = cuts[c].arcs;
    float crossings = 0;
#pragma omp simd reduction(+ : crossings)
    for (int a = 0; a < count(arcs); ++a) crossings += flow_.cells[arcs[a]];
    gradient[stops + c] -= crossings;
  }
  return value;
}

// Returns the logarithm of the sum over all paths. Each layer is scaled to a largest value of 1.
double SoftWalks::sum_backward() {
  double logarithm = 0;
  for (int p = count(layers_) - 2; p >= 0; --p) {
    SoftLayer& layer = layers_[p];
    const std::int16_t* stop = graph_.layers[p].stop.data();
    const double* next = layers_[p + 1].onward.data();
    double largest = kTiny;
    for (int s = 0; s < count(layer.onward); ++s) {
      const double* factor = factor_[stop[s]];
      double sum = 0;
      for (auto a = layer.first_arc[s]; a < layer.first_arc[s + 1]; ++a) {
        const auto [to, odds] = layer.arcs[a];
        sum += odds * factor[to.stop()] * next[to.head()];
      }
      largest = std::max(largest, layer.onward[s] = sum);
    }
    layer.scale = 1 / largest;
    for (double& onward : layer.onward) onward = onward * layer.scale + kTiny;
    logarithm += std::log(largest);
  }
  work += work_of_sums_;
  return logarithm;
}

// Most states are hardly ever reached, and are passed over.
void SoftWalks::spread_forward() {
  reached_ = {1};
  for (int p = 0; p + 1 < count(layers_); ++p) {
    const SoftLayer& layer = layers_[p];
    const std::int16_t* stop = graph_.layers[p].stop.data();
    const double* next = layers_[p + 1].onward.data();
    next_reached_.assign(layers_[p + 1].onward.size(), 0);
    const double rare = kRareShare / count(reached_);
    double followed = kTiny;
    for (const double reached : reached_) followed += reached > rare ? reached : 0;
    for (int s = 0; s < count(reached_); ++s) {
      if (!(reached_[s] > rare)) continue;
      const double* factor = factor_[stop[s]];
      float* flow = flow_[stop[s]];
      const double share = reached_[s] * layer.scale / (layer.onward[s] * followed);
      for (auto a = layer.first_arc[s]; a < layer.first_arc[s + 1]; ++a) {
        const auto [to, odds] = layer.arcs[a];
        const double probability = share * (odds * factor[to.stop()] * next[to.head()]);
        next_reached_[to.head()] += probability;
        flow[to.stop()] += static_cast<float>(probability + 1e-30);
      }
      work += 6 + 3 * (layer.first_arc[s + 1] - layer.first_arc[s]) / 2;
    }
    std::swap(reached_, next_reached_);
  }
}

Tour SoftWalks::draw(Random& random) const {
  Tour walk(layers_.size(), 0);
  for (int p = 0, state = 0; p + 1 < count(layers_); ++p) {
    const SoftLayer& layer = layers_[p];
    double left = random.uniform() * layer.onward[state] / layer.scale;
    const auto end = layer.first_arc[state + 1];
    for (auto a = layer.first_arc[state]; a < end; ++a) {
      const auto [to, odds] = layer.arcs[a];
      walk[p + 1] = to.stop();
      state = to.head();
      left -= odds * factor_[walk[p]][to.stop()] * layers_[p + 1].onward[state];
      if (left <= 0) break;
    }
  }
  return walk;
}

}  // namespace hk::windows
