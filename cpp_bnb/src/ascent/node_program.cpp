#include "ascent/node_program.hpp"

#include <cmath>
#include <numeric>

namespace hk {
namespace {

// Numbers the items by rising length, from 0; an item of length 0 gets -1. Returns their lengths.
std::vector<int> number_by_length(std::vector<int>& lengths) {
  const int longest = lengths.empty() ? 0 : std::ranges::max(lengths);
  std::vector<int> next(longest + 2), sorted;
  for (const int length : lengths) next[length + 1] += length > 0;
  std::partial_sum(next.begin(), next.end(), next.begin());
  sorted.resize(next.back());
  for (int& length : lengths) {
    const int number = length > 0 ? next[length]++ : -1;
    if (number >= 0) sorted[number] = length;
    length = number;
  }
  return sorted;
}

float rounded_flow(float flow) { return flow < 1e-5f ? 0 : flow > 1 - 1e-5f ? 1 : flow; }

}  // namespace

void find_reduced_costs(const Node& node, std::vector<double>& costs) {
  const Graph& graph = *node.graph;
  costs.resize(graph.size());
  for (int e = 0; e < graph.size(); ++e) {
    const auto [u, v] = graph.edges[e];
    costs[e] = static_cast<double>(graph.weights[e]) + node.theta[u] + node.theta[v];
  }
  for (const PricedCut& priced : node.cuts) {
    if (priced.price == 0) continue;
    for (const auto [edge, coefficient] : priced.cut->terms)
      costs[edge] -= priced.price * coefficient;
  }
}

// Leaves each row's and each column's number of entries in row_of_ and column_of_.
void NodeProgram::list_entries(const Node& node) {
  const Graph& graph = *node.graph;
  const int n = graph.cities, rows = n + count(node.cuts);
  sides_.assign(rows, 2);
  constant_ = -2 * std::accumulate(node.theta.begin(), node.theta.end(), 0.0);
  column_of_.assign(graph.size(), 0);
  row_of_.assign(rows, 0);
  entries_.clear();
  const auto add = [&](int row, int edge, int coefficient) {
    entries_.push_back({row, edge, static_cast<float>(coefficient)});
    ++row_of_[row], ++column_of_[edge];
  };
  std::vector<char> is_whole(graph.size());
  const double margin = tuning_.reduced_cost_margin * context_.edge_scale;
  for (int e = 0; e < graph.size(); ++e) {
    if (node.state[e] == EdgeState::kForbidden) continue;
    const auto [u, v] = graph.edges[e];
    const bool is_settled = node.flow[e] == 1 && reduced_[e] < -margin * tuning_.whole_edge_margins;
    if (node.state[e] == EdgeState::kMandatory || is_settled) {
      is_whole[e] = true;
      constant_ += reduced_[e];
      --sides_[u], --sides_[v];
    } else if (node.flow[e] > 0 || reduced_[e] < margin || node.state[e] == EdgeState::kFree) {
      add(u, e, 1), add(v, e, 1);
    }
  }
  for (int k = 0; k < count(node.cuts); ++k) {
    const Cut& cut = *node.cuts[k].cut;
    constant_ += node.cuts[k].price * cut.right_side;
    int side = cut.right_side;
    for (const auto [edge, coefficient] : cut.terms) {
      if (column_of_[edge] > 0) add(n + k, edge, coefficient);
      side -= is_whole[edge] * coefficient;
    }
    sides_[n + k] = side;
    work_ += count(cut.terms);
  }
  for (int row = 0; row < rows; ++row) {  // a row without entries may still want to move
    if (row_of_[row] == 0 && sides_[row] != 0) row_of_[row] = 1;
  }
}

// Any positive weights on the rows give steps that converge (Pock and Chambolle, 2011). The best
// ones tell how far each dual has to go, which grows with the length of its edges.
void NodeProgram::choose_steps(const Node& node) {
  const Graph& graph = *node.graph;
  const Weight cheapest = context_.units.weight(context_.problem.costs().smallest());
  std::vector<float> weights(row_of_.size()), norms(row_of_.size());
  for (const auto [row, edge, value] : entries_) {
    norms[row] += std::abs(value);
    weights[row] += std::abs(value) * static_cast<float>(graph.weights[edge] - cheapest);
  }
  for (int row = 0; row < count(row_of_); ++row) {
    const int i = row_of_[row];
    if (i < 0) continue;
    const double length = norms[row] > 0 ? weights[row] / norms[row] / context_.edge_scale : 1;
    double weight = tuning_.dual_weight * std::sqrt(length + 0.1);
    if (row >= cities_) weight /= node.cuts[row - cities_].cut->scale;
    weights[row] = static_cast<float>(weight);
    dual_step[i] = weights[row] / std::max(norms[row], 1.0f);
  }
  for (const auto [row, edge, value] : entries_)
    flow_step[column_of_[edge]] += std::abs(value) * weights[row];
  for (float& step : flow_step) step = step > 0 ? 1 / step : 0;
}

void NodeProgram::load(const Node& node) {
  cities_ = node.graph->cities;
  find_reduced_costs(node, reduced_);
  list_entries(node);
  const std::vector<int> row_lengths = number_by_length(row_of_);
  const std::vector<int> column_lengths = number_by_length(column_of_);
  by_row.reset(row_lengths);
  by_column.reset(column_lengths);
  for (const auto [row, edge, value] : entries_) {
    by_row.append(row_of_[row], column_of_[edge], value);
    by_column.append(column_of_[edge], row_of_[row], value);
  }
  for (Floats* own : {&cost, &start, &flow_step})
    own->assign(SlicedMatrix::padded(count(column_lengths)), 0);
  for (Floats* own : {&right_side, &floor, &dual_step})
    own->assign(SlicedMatrix::padded(count(row_lengths)), 0);
  for (int e = 0; e < count(column_of_); ++e) {
    if (column_of_[e] < 0) continue;
    cost[column_of_[e]] = static_cast<float>(reduced_[e] / context_.edge_scale);
    start[column_of_[e]] = node.flow[e];
  }
  for (int row = 0; row < count(row_of_); ++row) {
    if (row_of_[row] < 0) continue;
    right_side[row_of_[row]] = static_cast<float>(sides_[row]);
    const double price = row < cities_ ? kInfinity : node.cuts[row - cities_].price;
    floor[row_of_[row]] = static_cast<float>(-price / context_.edge_scale);
  }
  choose_steps(node);
  work_ += 10 * count(entries_) + 4 * node.graph->size();
}

void NodeProgram::store(std::span<const float> flows, std::span<const float> duals,
                        Node& node) const {
  for (int e = 0; e < count(node.flow); ++e) {
    if (column_of_[e] >= 0) node.flow[e] = rounded_flow(flows[column_of_[e]]);
    if (!is_open(node.state[e])) node.flow[e] = node.state[e] == EdgeState::kMandatory;
  }
  for (int row = 0; row < count(row_of_); ++row) {
    const int i = row_of_[row];
    if (i < 0) continue;
    const double moved = duals[i] * context_.edge_scale;
    if (row < cities_) {
      node.theta[row] -= moved;
    } else {
      double& price = node.cuts[row - cities_].price;
      price = (duals[i] - floor[i]) * node.cuts[row - cities_].cut->scale > 1e-6f
                  ? std::max(price + moved, 0.0)
                  : 0;
    }
  }
}

}  // namespace hk
