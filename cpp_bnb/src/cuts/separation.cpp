#include "cuts/separation.hpp"

#include <cmath>

#include "cuts/priced_sets.hpp"
#include "cuts/subtours.hpp"
#include "support/union_find.hpp"

namespace hk {
namespace {

constexpr int kLargestRegion = 2000;

template <class Visit>
void for_each_bit(const std::uint64_t* bits, int words, Visit visit) {
  for (int w = 0; w < words; ++w) {
    for (std::uint64_t rest = bits[w]; rest; rest &= rest - 1)
      visit(w * 64 + std::countr_zero(rest));
  }
}

}  // namespace

// Of columns that are equal modulo 2, only the lightest is kept.
void Separation::add_column(Column column, std::uint64_t signature) {
  signature ^= column.domino >= 0;
  std::size_t slot = scramble(signature) & (seen_.size() - 1);
  while (seen_[slot].second >= 0 && seen_[slot].first != signature) {
    slot = (slot + 1) & (seen_.size() - 1);
  }
  if (seen_[slot].second < 0) {
    seen_[slot] = {signature, count(columns_)};
    columns_.push_back(column);
  } else if (column.rank < columns_[seen_[slot].second].rank) {
    columns_[seen_[slot].second] = column;
  }
}

// The primal-dual flow is exact enough for looser dominoes to count.
Dominoes::Limits Separation::domino_limits(Method method) {
  if (method == Method::kTrees)
    return {tuning_.most_set_slack, tuning_.most_domino_slack, tuning_.set_noise};
  return {tuning_.flow_set_slack, tuning_.flow_domino_slack,
          tuning_.flow_set_noise * random_.uniform()};
}

void Separation::list_columns(Method method) {
  pairs_.clear();
  columns_.clear();
  dominoes_.reset(support_);
  if (context_.options.combs) dominoes_.find(support_, domino_limits(method), random_, pairs_);
  seen_.assign(std::bit_ceil(2 * pairs_.size() + 4 * support_.edges.size()), {0, -1});

  const auto noise = [&] { return static_cast<float>(tuning_.column_noise * random_.uniform()); };
  for (int d = 0; d < count(pairs_); ++d) {
    const int cities = dominoes_.size(pairs_[d].a) + dominoes_.size(pairs_[d].b);
    const float slack = std::max(pairs_[d].slack, 0.0f);
    const auto bulk = static_cast<float>(tuning_.domino_bias + tuning_.domino_size_bias * cities);
    add_column({slack + bulk + noise(), slack, -1, d}, pairs_[d].signature);
  }
  for (int e = 0; e < count(support_.edges); ++e) {
    const float flow = support_.flows[e];
    if (flow < 0.8f) add_column({flow + noise(), flow, e, -1}, support_.signature(e));
    if (flow > 0.2f && support_.is_inside(support_.edges[e])) {
      add_column({1 - flow + noise(), 1 - flow, e, count(pairs_)}, support_.signature(e));
      pairs_.push_back({support_.edges[e].u, support_.edges[e].v, 1 - flow, e, 0});
    }
  }
  std::ranges::sort(columns_, {}, &Column::rank);
}

// `column` and the pivots in `combination` form a cut. Keeps it if it is odd and light enough.
void Separation::consider(int column, const std::uint64_t* combination) {
  const int words = support_.words();
  int dominoes = columns_[column].domino >= 0;
  for (int w = 0; w < words; ++w) dominoes += std::popcount(combination[w] & odd_[w]);
  if (dominoes % 2 == 0 || dominoes < 3 || dominoes > Inequality::kMaxDominoes) return;
  float weight = 0;
  int bulk = 0;
  const auto add = [&](const Column& part) {
    weight += part.weight;
    if (part.domino < 0) return;
    bulk += dominoes_.size(pairs_[part.domino].a) + dominoes_.size(pairs_[part.domino].b);
  };
  add(columns_[column]);
  for_each_bit(combination, words, [&](int pivot) { add(columns_[pivot_column_[pivot]]); });
  if (weight > 1 - least_violation_) return;
  const auto score = static_cast<float>((1 - weight) / std::pow(bulk, tuning_.bulk_power));
  candidates_.push_back({score, 1 - weight, column, count(combinations_)});
  combinations_.insert(combinations_.end(), combination, combination + words);
}

// Reduces each column, the lightest first, by the pivots so far. It either keeps a bit and becomes
// the pivot for that bit, or vanishes and is a candidate. A row holds the cycle vector and then
// the pivots whose columns add up to it, so that a vanished row names its own parts.
void Separation::eliminate() {
  const int words = support_.words(), width = 2 * words;
  pivot_column_.assign(64 * words, -1);
  pivots_.resize(64 * words * static_cast<std::size_t>(width));
  odd_.assign(words, 0);
  candidates_.clear();
  combinations_.clear();
  for (int c = 0; c < count(columns_); ++c) {
    if (c % 512 == 511 && context_.control.stopped()) break;
    const Column& column = columns_[c];
    row_.assign(width, 0);
    std::uint64_t* row = row_.data();
    if (column.edge >= 0) {
      std::copy_n(support_.cycles(column.edge), words, row);
    } else {
      dominoes_.add_cycles(support_, pairs_[column.domino], row);
    }
    int word = 0;
    while (word < words) {
      if (row[word] == 0) {
        ++word;
        continue;
      }
      const int bit = std::countr_zero(row[word]), pivot = word * 64 + bit;
      std::uint64_t* stored = &pivots_[static_cast<std::size_t>(pivot) * width];
      if (pivot_column_[pivot] < 0) {
        pivot_column_[pivot] = c;
        row[words + word] |= std::uint64_t{1} << bit;
        if (column.domino >= 0) odd_[word] |= std::uint64_t{1} << bit;
        std::copy_n(row, width, stored);
        break;
      }
      for (int w = word; w < width; ++w) row[w] ^= stored[w];
    }
    if (word == words) consider(c, row + words);
  }
}

template <class Visit>
void Separation::for_each_column(const Candidate& candidate, Visit visit) const {
  visit(columns_[candidate.column]);
  for_each_bit(&combinations_[candidate.combination], support_.words(),
               [&](int pivot) { visit(columns_[pivot_column_[pivot]]); });
}

// A domino is seen through an edge between its halves, where its cost to a tour is decided.
void Separation::describe(CutChoice::Offer& offer, const CityFeatures& around, float gap) {
  float dominoes = 0, large = 0, bulk = 0, widest = 0, edges = 0, edge_flow = 0, loosest = 0;
  float reach = 0, least_reach = 1e3, room = 0, least_room = 3, doubt = 0, load = 0, most_load = 0;
  for_each_column(candidates_[offer.number], [&](const Column& column) {
    if (column.domino < 0) {
      ++edges, edge_flow += column.weight;
      return;
    }
    const Dominoes::Pair& pair = pairs_[column.domino];
    const auto cities = static_cast<float>(dominoes_.size(pair.a) + dominoes_.size(pair.b));
    const auto [u, v] = support_.edges[pair.edge];
    const CityFeatures::City &p = around.cities[support_.city_of[u]],
                             &q = around.cities[support_.city_of[v]];
    offer.cities.set(u % 256).set(v % 256);
    ++dominoes, large += cities > 2, bulk += cities, widest = std::max(widest, cities);
    loosest = std::max(loosest, column.weight);
    reach += p.reach + q.reach, least_reach = std::min(least_reach, p.reach + q.reach);
    room += p.room + q.room, least_room = std::min({least_room, p.room, q.room});
    doubt += p.doubt + q.doubt;
    load += p.load + q.load, most_load = std::max(most_load, p.load + q.load);
  });
  offer.features = {offer.violation,
                    std::log(dominoes),
                    large / dominoes,
                    std::log(bulk),
                    std::log(widest),
                    std::log(1 + edges),
                    edge_flow,
                    loosest,
                    soft_log(reach / dominoes),
                    soft_log(least_reach),
                    soft_log(room / dominoes),
                    soft_log(least_room),
                    doubt / dominoes,
                    soft_log(load / dominoes),
                    soft_log(most_load),
                    gap};
}

// Turns a candidate's columns into an inequality. The edges that an odd number of them cover are
// a cut of the support. Walking down its spanning forest and changing sides at each such edge
// splits the cities in two, and the handle is the smaller side, or the one within the region.
std::shared_ptr<Inequality> Separation::assemble(const Candidate& candidate) {
  auto inequality = std::make_shared<Inequality>();
  crosses_.assign(support_.edges.size(), false);
  half_.assign(support_.cities, false);
  const auto add = [&](const Column& column) {
    if (column.domino < 0) {
      crosses_[column.edge] ^= 1;
      return;
    }
    auto& [a, b] = inequality->dominoes.emplace_back();
    dominoes_.list_cities(pairs_[column.domino].a, a);
    dominoes_.list_cities(pairs_[column.domino].b, b);
    for (const int city : a) half_[city] = true;
    for (const int city : b) {
      for (const auto [other, edge] : support_.at[city]) crosses_[edge] ^= half_[other];
    }
    for (const int city : a) half_[city] = false;
    a = support_.cities_of(a), b = support_.cities_of(b);
  };
  for_each_column(candidate, add);

  side_.resize(support_.cities);
  int marked = 0;
  for (const int city : support_.order) {
    const auto [parent, edge] = support_.up[city];
    marked += side_[city] = parent >= 0 && side_[parent] != crosses_[edge];
  }
  const bool in_handle =
      support_.outside >= 0 ? !side_[support_.outside] : 2 * marked <= support_.cities;
  std::vector<int> handle;
  for (int city = 0; city < support_.cities; ++city) {
    if (side_[city] == in_handle) handle.push_back(city);
  }
  inequality->handle = support_.cities_of(handle);
  return inequality;
}

void Separation::add_subtours(Node& node, std::span<const float> flow) {
  fingerprints_ = node.fingerprints();
  for (auto& cities : violated_subtours(*node.graph, flow,
                                        static_cast<float>(tuning_.subtour_violation), random_)) {
    if (context_.control.stopped()) return;
    auto cut =
        std::make_shared<const Cut>(std::make_shared<Inequality>(Inequality{std::move(cities), {}}),
                                    *node.graph, coefficients_);
    if (fingerprints_.insert(cut->fingerprint).second) node.cuts.push_back({std::move(cut)});
  }
}

// For each city, the one that stands for it in a coarse view. Empty if that view would be too like
// the fine one, or too small to have a cut.
std::vector<int> Separation::coarse_leaders(const Node& node) {
  const int n = node.graph->cities;
  UnionFind joined(n);
  int left = n;
  if (context_.problem.is_split()) {
    for (int place = 0; place < n / 2; ++place) left -= joined.join(place, n / 2 + place);
  }
  const double least_price =
      tuning_.coarse_price * context_.edge_scale * std::pow(10, 2 * random_.uniform() - 1);
  const double most_cities = 2 * std::pow(n / 8.0, std::sqrt(random_.uniform()));
  for (const std::span<const int> set : priced_sets(node, least_price, most_cities)) {
    for (const int city : set) left -= joined.join(city, set.front());
  }
  if (left < 6 || left > tuning_.coarse_share * n) return {};
  std::vector<int> leaders(n);
  for (int city = 0; city < n; ++city) leaders[city] = joined.find(city);
  return leaders;
}

void Separation::add_cuts(Node& node, std::span<const float> flow, const CityFeatures& around) {
  const auto least_flow = static_cast<float>(tuning_.least_flow);
  const auto add_from_regions = [&](std::span<const int> leaders) {
    for (const auto& region :
         grow_regions(*node.graph, flow, least_flow, kLargestRegion, random_)) {
      if (context_.control.stopped()) return;
      support_.build(*node.graph, flow, least_flow, region, leaders);
      add_from_support(node, flow, around);
    }
  };
  fingerprints_ = node.fingerprints();
  if (node.method == Method::kPrimalDual && context_.options.combs) {
    if (const std::vector<int> leaders = coarse_leaders(node); !leaders.empty())
      add_from_regions(leaders);
  }
  add_from_regions({});
}

void Separation::add_from_support(Node& node, std::span<const float> flow,
                                  const CityFeatures& around) {
  const bool by_trees = node.method == Method::kTrees;
  const double per_city = by_trees ? tuning_.cuts_per_city : tuning_.flow_cuts_per_city;
  const int most = static_cast<int>(4 + support_.cities * per_city);
  // The primal-dual flow is exact enough for smaller violations to count.
  least_violation_ = by_trees ? tuning_.least_violation : tuning_.flow_violation;
  list_columns(node.method);
  eliminate();
  std::ranges::sort(candidates_, std::greater{}, &Candidate::score);
  const float gap = soft_log((static_cast<double>(context_.incumbent.threshold()) - node.estimate) /
                             context_.edge_scale);
  offers_.assign(std::min(count(candidates_), tuning_.offers_per_cut * most), {});
  for (int i = 0; i < count(offers_); ++i) {
    CutChoice::Offer& offer = offers_[i];
    offer.number = i, offer.violation = candidates_[i].violation,
    offer.merit = candidates_[i].score;
    for_each_column(candidates_[i], [&](const Column& column) {
      offer.parts.set((&column - columns_.data()) % 256);
    });
    if (choice.wants_features()) describe(offer, around, gap);
  }

  choice.start(offers_);
  for (int tried = 0, added = 0; tried < 2 * most && added < most; ++tried) {
    const CutChoice::Offer* offer = choice.next();
    if (!offer || (tried % 4 == 3 && context_.control.stopped())) break;
    auto cut = std::make_shared<const Cut>(assemble(candidates_[offer->number]), *node.graph,
                                           coefficients_);
    if (cut->violation(flow) < 0.7 * least_violation_ ||
        !fingerprints_.insert(cut->fingerprint).second)
      continue;
    node.cuts.push_back({std::move(cut), offer->price * context_.edge_scale, offer->factor});
    choice.take(*offer, node);
    ++added, ++context_.cuts;
  }
}

}  // namespace hk
