#include "trees/pricing.hpp"

namespace hk {

void ExactMultipliers::load(std::span<const double> multipliers, std::span<const PricedCut> cuts,
                            const Units& units) {
  theta.clear();
  prices.clear();
  std::vector<double> moved(multipliers.begin(), multipliers.end());
  for (const PricedCut& priced : cuts) {
    if (!priced.cut->inequality->is_subtour() || !(priced.price > 0)) continue;
    const std::vector<int>& handle = priced.cut->inequality->handle;
    const bool has_special = std::ranges::find(handle, kSpecialCity) != handle.end();
    for (const int city : handle) moved[city] += has_special ? priced.price : -priced.price;
  }
  for (const double value : moved) theta.push_back(units.multiplier(value));
  Weight room = units.limit;
  for (const PricedCut& priced : cuts) {
    const Weight price = std::max<Weight>(units.multiplier(priced.price), 0);
    const bool counts = price * priced.cut->reach <= room && !priced.cut->inequality->is_subtour();
    prices.push_back(counts ? price : 0);
    room -= prices.back() * priced.cut->reach;
  }
}

Weight Pricing::evaluate(const Node& node) {
  const Graph& graph = *node.graph;
  if (!contraction_.build(node, EdgeState::kParked)) return bound_ = kInfiniteWeight;
  multipliers_.load(node.theta, node.cuts, units_);
  const std::vector<Weight>& theta = multipliers_.theta;

  bound_ = 0;
  for (const Weight value : theta) bound_ -= 2 * value;
  weight_.resize(graph.size());
  for (int e = 0; e < graph.size(); ++e) {
    weight_[e] = graph.weights[e] + theta[graph.edges[e].u] + theta[graph.edges[e].v];
  }
  for (int k = 0; k < count(node.cuts); ++k) {
    const Weight price = multipliers_.prices[k];
    if (price == 0) continue;
    const Cut& cut = *node.cuts[k].cut;
    bound_ += price * cut.right_side;
    for (const auto [edge, coefficient] : cut.terms) weight_[edge] -= price * coefficient;
  }

  const std::vector<int>& edges = contraction_.edges;
  keys_.resize(edges.size());
  for (int i = 0; i < count(edges); ++i) keys_[i] = (weight_[edges[i]] << units_.id_bits) + i;
  solver_.reset(contraction_.components, contraction_.links, contraction_.spokes,
                contraction_.lacking[kSpecialCity], units_.id_bits);
  tree_.resize(solver_.size() + 1);
  if (!solver_.solve(keys_.data(), tree_.data())) return bound_ = kInfiniteWeight;
  tree_.pop_back();
  for (int& edge : tree_) edge = edges[edge];
  tree_.insert(tree_.end(), contraction_.mandatory.begin(), contraction_.mandatory.end());

  in_tree_.assign(graph.size(), false);
  for (const int edge : tree_) {
    in_tree_[edge] = true;
    bound_ += weight_[edge];
  }
  return bound_;
}

void Pricing::find_marginal_costs(const Node& node) {
  const Graph& graph = *node.graph;
  Weight dearest_spoke = kNoWeight;
  spanning_.clear();
  for (const int edge : tree_) {
    const auto [u, v] = graph.edges[edge];
    const Weight weight = node.state[edge] == EdgeState::kMandatory ? kNoWeight : weight_[edge];
    if (u == kSpecialCity) {
      dearest_spoke = std::max(dearest_spoke, weight);
    } else {
      spanning_.push_back({weight, u, v});
    }
  }
  hierarchy_.build(graph.cities, spanning_);
  penalty_.assign(graph.size(), kInfiniteWeight);
  for (const int edge : contraction_.edges) {
    const auto [u, v] = graph.edges[edge];
    const Weight displaced = u == kSpecialCity ? dearest_spoke : hierarchy_.bottleneck(u, v);
    penalty_[edge] = displaced == kNoWeight ? kInfiniteWeight : weight_[edge] - displaced;
  }
}

void Pricing::root_tree(const Graph& graph) {
  tree_edges_.clear();
  for (const int edge : tree_) tree_edges_.push_back(graph.edges[edge]);
  tree_at_.build(graph.cities, tree_edges_);
  level_.assign(graph.cities, -1);
  up_.resize(graph.cities);
  level_[kSpecialCity] = level_[1] = 0;
  queue_.assign(1, 1);
  for (int i = 0; i < count(queue_); ++i) {
    const int city = queue_[i];
    for (const auto [child, index] : tree_at_[city]) {
      if (level_[child] >= 0) continue;
      level_[child] = level_[city] + 1;
      up_[child] = {city, tree_[index]};
      queue_.push_back(child);
    }
  }
}

void Pricing::find_replacement_costs(const Node& node) {
  const Graph& graph = *node.graph;
  Weight spare_spoke = kInfiniteWeight;
  keys_.clear();
  for (const int edge : contraction_.edges) {
    if (in_tree_[edge] || !is_open(node.state[edge])) continue;
    if (graph.edges[edge].u == kSpecialCity) {
      spare_spoke = std::min(spare_spoke, weight_[edge]);
    } else {
      keys_.push_back((weight_[edge] << units_.id_bits) + edge);
    }
  }
  for (const int edge : tree_) {
    const bool replaceable = graph.edges[edge].u == kSpecialCity && spare_spoke != kInfiniteWeight;
    penalty_[edge] = replaceable ? spare_spoke - weight_[edge] : kInfiniteWeight;
  }

  // The cheapest edge across a tree edge replaces it. Paths already covered are skipped.
  root_tree(graph);
  std::ranges::sort(keys_);
  covered_.reset(graph.cities);
  for (const Key key : keys_) {
    const int edge = static_cast<int>(key & ((Key{1} << units_.id_bits) - 1));
    int u = covered_.find(graph.edges[edge].u), v = covered_.find(graph.edges[edge].v);
    while (u != v) {
      if (level_[u] < level_[v]) std::swap(u, v);
      penalty_[up_[u].edge] = weight_[edge] - weight_[up_[u].edge];
      covered_.join(u, up_[u].city);
      u = covered_.find(u);
    }
  }
}

}  // namespace hk
