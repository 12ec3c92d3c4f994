#include "cuts/dominoes.hpp"

namespace hk {

void Dominoes::reset(const SupportGraph& support) {
  sets_.clear();
  borders_.clear();
  for (int city = 0; city < support.cities; ++city) {
    const int begin = count(borders_);
    borders_.insert(borders_.end(), support.at[city].begin(), support.at[city].end());
    sets_.push_back({1, -1, -1, -1, begin, count(borders_), 0});
  }
}

// A set is numbered after its parts.
bool Dominoes::contains(int set, int city) const {
  while (city >= 0 && city < set) city = sets_[city].parent;
  return city == set;
}

void Dominoes::list_cities(int set, std::vector<int>& cities) const {
  for (; sets_[set].left >= 0; set = sets_[set].right) list_cities(sets_[set].left, cities);
  cities.push_back(set);
}

void Dominoes::add_cycles(const SupportGraph& support, const Pair& pair, std::uint64_t* sum) const {
  for (int i = sets_[pair.a].border_begin; i < sets_[pair.a].border_end; ++i) {
    if (!contains(pair.b, borders_[i].city)) continue;
    const std::uint64_t* cycles = support.cycles(borders_[i].edge);
    for (int w = 0; w < support.words(); ++w) sum[w] ^= cycles[w];
  }
}

void Dominoes::propose(int a, int b, float slack, Random& random) {
  if (slack > limits_.set_slack) return;
  const double bias =
      tuning_.set_size_bias * (size(a) + size(b)) + limits_.noise * random.uniform();
  heap_.push_back({slack + static_cast<float>(bias), slack, a, b});
  std::push_heap(heap_.begin(), heap_.end());
}

void Dominoes::merge(const Merge& step) {
  const int set = count(sets_), begin = count(borders_);
  sets_[step.a].parent = sets_[step.b].parent = set;
  for (const int half : {step.a, step.b}) {
    for (int i = sets_[half].border_begin; i < sets_[half].border_end; ++i) {
      const Incidence edge = borders_[i];
      if (!contains(set, edge.city)) borders_.push_back(edge);
    }
  }
  sets_.push_back(
      {size(step.a) + size(step.b), step.a, step.b, -1, begin, count(borders_), step.slack});
}

void Dominoes::pair_newest(const SupportGraph& support, Random& random, std::vector<Pair>& found) {
  const int a = count(sets_) - 1;
  touched_.clear();
  for (int i = sets_[a].border_begin; i < sets_[a].border_end; ++i) {
    const auto [city, edge] = borders_[i];
    if (city == support.outside) continue;
    for (int b = city; b >= 0; b = sets_[b].parent) {
      if (contacts_[b].stamp != a) {
        contacts_[b] = {a, 0, edge, 0};
        touched_.push_back(b);
      }
      if (support.flows[edge] > support.flows[contacts_[b].edge]) contacts_[b].edge = edge;
      contacts_[b].flow += support.flows[edge];
      contacts_[b].signature ^= support.signature(edge);
    }
  }
  for (const int b : touched_) {
    const int cities = size(a) + size(b);
    if (cities > support.cities * 3 / 4) continue;
    const float halves = sets_[a].slack + sets_[b].slack;
    const float whole = halves + 1 - contacts_[b].flow;
    if (halves + whole < limits_.domino_slack)
      found.push_back({a, b, halves + whole, contacts_[b].edge, contacts_[b].signature});
    if (sets_[b].parent < 0 && cities <= support.cities / 2) propose(a, b, whole, random);
  }
}

void Dominoes::find(const SupportGraph& support, const Limits& limits, Random& random,
                    std::vector<Pair>& found) {
  limits_ = limits;
  heap_.clear();
  contacts_.assign(2 * support.cities, {-1, 0, 0, 0});
  for (int e = 0; e < count(support.edges); ++e) {
    if (!support.is_inside(support.edges[e])) continue;
    propose(support.edges[e].u, support.edges[e].v, 1 - support.flows[e], random);
  }
  while (!heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Merge step = heap_.back();
    heap_.pop_back();
    if (sets_[step.a].parent >= 0 || sets_[step.b].parent >= 0) continue;
    merge(step);
    pair_newest(support, random, found);
  }
}

}  // namespace hk
