#include "ascent/relaxation.hpp"

#include <bit>

namespace hk {
namespace {

constexpr int kMandatoryEdge = -2, kAbsentEdge = -1;

// Rounds by adding 1.5 * 2^52, which vectorises where a conversion does not.
// Returns the rounded point's product with `right_side`.
HK_VECTORISED double to_keys(const double* point, const double* right_side, int size, int id_bits,
                             Key* keys) {
  constexpr double kRounder = 0x1.8p52;
  double product = 0;
#pragma omp simd reduction(+ : product)
  for (int i = 0; i < size; ++i) {
    const double sum = point[i] + kRounder;
    keys[i] = (__builtin_bit_cast(Key, sum) - std::bit_cast<Key>(kRounder)) << id_bits;
    product += (sum - kRounder) * right_side[i];
  }
  return product;
}

// Wild prices may wrap around; that spoils an estimate, and Pricing then declines it.
Key wrapping_subtract(Key key, Key price, int coefficient) {
  return static_cast<Key>(static_cast<std::uint64_t>(key) -
                          static_cast<std::uint64_t>(price) * coefficient);
}

}  // namespace

bool Relaxation::load(const Node& node) {
  if (!contraction_.build(node, EdgeState::kFree)) return false;
  const Graph& graph = *node.graph;
  city_of_.clear();
  start_.clear();
  right_side_.clear();
  variable_of_.assign(graph.cities, -1);
  for (const int e : edges()) variable_of_[graph.edges[e].u] = variable_of_[graph.edges[e].v] = 0;
  for (int city = 0; city < graph.cities; ++city) {
    if (variable_of_[city] < 0 && contraction_.lacking[city] == 0) continue;
    variable_of_[city] = count(city_of_);
    city_of_.push_back(city);
    start_.push_back(static_cast<double>(units_.multiplier(node.theta[city])));
    right_side_.push_back(-contraction_.lacking[city]);
  }

  const int m = count(edges());
  local_.assign(graph.size(), kAbsentEdge);
  base_.resize(m);
  keys_.resize(m);
  ends_.resize(m);
  for (int i = 0; i < m; ++i) {
    const int e = edges()[i];
    local_[e] = i;
    base_[i] = (graph.weights[e] << units_.id_bits) + i;
    ends_[i] = {variable_of_[graph.edges[e].u], variable_of_[graph.edges[e].v]};
  }
  constant_ = 0;
  for (const int e : mandatory()) {
    local_[e] = kMandatoryEdge;
    constant_ += static_cast<double>(graph.weights[e]);
  }
  load_cuts(node);

  solver_.reset(contraction_.components, contraction_.links, contraction_.spokes,
                contraction_.lacking[kSpecialCity], units_.id_bits);
  shifted_.resize(size());
  no_edges_.assign(right_side_.begin(), right_side_.begin() + cities());
  tree_.resize(solver_.size() + 1);
  return true;
}

void Relaxation::load_cuts(const Node& node) {
  std::size_t most = 1;
  for (const PricedCut& priced : node.cuts) most += priced.cut->terms.size();
  if (rows_.size() < most) rows_.resize(most);
  Term* rows = rows_.data();
  const int* locals = local_.data();
  row_start_.assign(1, 0);
  factors_.clear();
  int terms = 0;
  for (const PricedCut& priced : node.cuts) {
    int right_side = priced.cut->right_side;
    for (const auto [edge, coefficient] : priced.cut->terms) {
      const int local = locals[edge];
      rows[terms] = {local, coefficient};
      terms += local >= 0;
      right_side -= coefficient & -(local == kMandatoryEdge);
    }
    row_start_.push_back(terms);
    start_.push_back(priced.price);
    factors_.push_back(priced.factor);
    right_side_.push_back(right_side);
  }
  work_ += static_cast<std::int64_t>(most) / 2;
}

void Relaxation::store(Node& node, std::span<const double> point) const {
  for (int i = 0; i < cities(); ++i) node.theta[city_of_[i]] = point[i];
  for (int k = 0; k < count(node.cuts); ++k) node.cuts[k].price = point[cities() + k];
}

void Relaxation::set_prices(const double* point) {
  const int cuts = size() - cities();
  Key* prices = shifted_.data() + cities();
  priced_constant_ = constant_ + to_keys(point + cities(), right_side_.data() + cities(), cuts,
                                         units_.id_bits, prices);
  priced_ = base_;
  Key* keys = priced_.data();
  for (int k = 0; k < cuts; ++k) {
    const Key price = prices[k];
    if (price == 0) continue;
    const Term* last = rows_.data() + row_start_[k + 1];
#pragma GCC unroll 2
    for (const Term* term = rows_.data() + row_start_[k]; term != last; ++term) {
      keys[term->edge] = wrapping_subtract(keys[term->edge], price, term->coefficient);
    }
  }
  work_ += row_start_.back();
}

double Relaxation::evaluate(const double* point, int* usage) {
  const int id_bits = units_.id_bits, m = count(base_);
  const double offset = to_keys(point, right_side_.data(), cities(), id_bits, shifted_.data());
  const Key *shifted = shifted_.data(), *priced = priced_.data();
  const Edge* ends = ends_.data();
  Key* keys = keys_.data();
#pragma GCC unroll 2
  for (int e = 0; e < m; ++e) {
    keys[e] = wrapping_subtract(priced[e], shifted[ends[e].u] + shifted[ends[e].v], -1);
  }
  work_ += 4 * (m + cities());
  excess_ = no_edges_;
  if (!solver_.solve(keys, tree_.data())) return kInfinity;
  int* excess = excess_.data();
  Weight total = 0;
  for (const int e : tree()) {
    total += keys[e] >> id_bits;
    const auto [u, v] = ends[e];
    ++excess[u], ++excess[v], ++usage[e];
  }
  return static_cast<double>(total) + priced_constant_ + offset;
}

void Relaxation::cut_slopes(const int* usage, int trees, double* slopes) {
  const double share = 1.0 / trees;
  for (int k = 0, cuts = size() - cities(); k < cuts; ++k) {
    int total = 0;
    const Term* last = rows_.data() + row_start_[k + 1];
#pragma GCC unroll 2
    for (const Term* term = rows_.data() + row_start_[k]; term != last; ++term) {
      total += usage[term->edge] * term->coefficient;
    }
    slopes[k] = right_side_[cities() + k] - total * share;
  }
}

}  // namespace hk
