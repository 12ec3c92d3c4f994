#include "attention.hpp"

#include <cmath>
#include <stdexcept>

namespace hk {
namespace {

constexpr int kCityFeatures = 6, kEdgeFeatures = 3;
constexpr float kEdgeGain = 10;

HK_VECTORISED void weighted_sum(const float* shares, const Table& rows, float* sum) {
  for (int j = 0; j < rows.rows; ++j) {
    if (shares[j] < 1e-9f) continue;
    const float* row = rows[j];
#pragma omp simd
    for (int c = 0; c < rows.columns; ++c) sum[c] += shares[j] * row[c];
  }
}

}  // namespace

AttentionModel::AttentionModel(const Parameters& parameters, Table positions)
    : positions_(std::move(positions)) {
  int width = kCityFeatures;
  for (std::string name = "layers.0"; parameters.contains(name + ".message.weight");
       name = "layers." + std::to_string(layers_.size())) {
    layers_.push_back({Linear(parameters, name + ".message", width),
                       Linear(parameters, name + ".edge_message", kEdgeFeatures,
                              parameter(parameters, name + ".message.weight", -1, width).rows),
                       Linear(parameters, name + ".ends", width, 2),
                       Linear(parameters, name + ".edge", kEdgeFeatures, 1)});
    width = layers_.back().message.outputs();
  }
  head_.emplace_back(parameters, "hidden", width);
  head_.emplace_back(parameters, "output", head_[0].outputs(), 1);
}

void AttentionModel::multipliers(const Problem& problem, const Node* node, Control& control,
                                 std::span<double> theta) const {
  if (problem.size() > kMostDenseCities) return decline(theta);
  const DenseGraph graph = as_matrix(problem, node);
  const OneTree tree = graph.one_tree(theta);
  if (tree.edges.empty()) return decline(theta);
  const int n = graph.size();
  if (positions_.rows != n || positions_.columns != 2)
    throw std::invalid_argument("wrong positions");
  std::vector<double> buffer(n);
  double least = kInfinity;
  for (int i = 0; i < n; ++i) {
    const double* row = problem.costs().row(i, buffer.data());
    for (int j = 0; j < i; ++j) least = std::min(least, row[j]);
  }
  const double mean_edge = tree.bound / n - least;
  if (!(mean_edge > 0)) return;

  // The features of the edges at one city; a missing edge's cost counts as 0.
  Table edges(n, kEdgeFeatures);
  const auto describe_edges = [&](int i) {
    const double* row = problem.costs().row(i, buffer.data());
    for (int j = 0; j < n; ++j) {
      edges[j][0] =
          i == j || row[j] == kInfinity ? 0 : static_cast<float>((row[j] - least) / mean_edge);
      edges[j][1] = i != j && graph.row(i)[j] == kInfinity;
      edges[j][2] = graph.is_mandatory(i, j);
    }
  };
  Table state(n, kCityFeatures);
  float mean_remoteness = 0;
  for (int i = 0; i < n; ++i) {
    describe_edges(i);
    float total = 0, allowed = -1;
    for (int j = 0; j < n; ++j) total += edges[j][0], allowed += 1 - edges[j][1];
    const double nearest = *std::min_element(graph.row(i), graph.row(i) + n);
    const auto others = static_cast<float>(n - 1);
    const float features[] = {positions_[i][0],
                              positions_[i][1],
                              3 * total / others / std::sqrt(others),
                              static_cast<float>(3 * ((nearest - least) / mean_edge - 0.7)),
                              allowed / others,
                              static_cast<float>(i == kSpecialCity)};
    std::ranges::copy(features, state[i]);
    mean_remoteness += state[i][2] / static_cast<float>(n);
  }
  for (int i = 0; i < n; ++i) state[i][2] -= mean_remoteness;

  for (const Layer& layer : layers_) {
    const Table messages = layer.message(state), ends = layer.ends(state);
    state = Table(n, messages.columns);
    Table mean_edges(n, kEdgeFeatures);
    for (int i = 0; i < n; ++i) {
      if (i % 64 == 63 && control.stopped()) return;
      describe_edges(i);
      std::vector<float> shares = layer.edge(edges).values;
      for (int j = 0; j < n; ++j) {
        const float score = kEdgeGain * shares[j] + ends[i][0] + ends[j][1];
        shares[j] = score > 0 ? score : 0.2f * score;
      }
      const float highest = std::ranges::max(shares);
      float total = 0;
      for (float& share : shares)
        total += share = share < highest - 25 ? 0 : std::exp(share - highest);
      for (float& share : shares) share /= total;
      weighted_sum(shares.data(), messages, state[i]);
      weighted_sum(shares.data(), edges, mean_edges[i]);
    }
    add_to(state, layer.edge_message(mean_edges));
    state = relu(std::move(state));
  }
  const Table output = head_[1](relu(head_[0](state)));
  for (int i = 0; i < n; ++i) theta[i] = output[i][0] * mean_edge;
}

}  // namespace hk
