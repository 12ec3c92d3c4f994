#include "tours/primal.hpp"

#include <numeric>

#include "support/smallest.hpp"
#include "tours/construction.hpp"

namespace hk {
namespace {

using Ranked = std::vector<std::pair<double, Edge>>;

std::vector<Edge> in_order(Ranked& ranked) {
  std::ranges::sort(ranked, {}, &Ranked::value_type::first);
  std::vector<Edge> edges;
  edges.reserve(ranked.size());
  for (const auto& entry : ranked) edges.push_back(entry.second);
  return edges;
}

}  // namespace

Primal::Primal(Context& context, std::uint64_t seed)
    : context_(context),
      random_(seed),
      search_(context, random_.next()),
      all_cities_(context.problem.size()) {
  std::iota(all_cities_.begin(), all_cities_.end(), 0);
}

void Primal::first_tour(const Candidates& nearest) {
  Ranked ranked;
  for (int city = 0; city < count(nearest); ++city) {
    if (too_late_for(city, context_.problem, context_.control)) break;
    for (const int other : nearest[city]) {
      ranked.push_back({context_.problem.cost(city, other), {city, other}});
    }
  }
  search_.load(greedy_tour(context_.problem, in_order(ranked), context_.control));
  context_.incumbent.offer(search_.tour());
}

bool Primal::polish(int kicks) {
  if (const Tour best = context_.incumbent.tour(); !best.empty()) search_.load(best);
  if (search_.tour().empty()) return false;
  search_.descend(all_cities_);
  search_.kick(all_cities_, kicks);
  return context_.incumbent.offer(search_.tour());
}

// The edges with flow come first, then those of least marginal cost.
void Primal::choose_candidates(const Node& node, std::span<const float> flow,
                               const Pricing& pricing) {
  candidates_.resize(node.graph->cities);
  for (const int city : all_cities_) {
    Smallest<double> best(tuning_.follow_candidates);
    for (const auto [other, e] : node.graph->at[city]) {
      const bool taken = flow[e] > 0.01f || pricing.in_tree(e);
      best.offer(taken ? -1 - flow[e] : static_cast<double>(pricing.penalty(e)), other);
    }
    candidates_[city].clear();
    for (const auto& entry : best) candidates_[city].push_back(entry.item);
  }
  search_.set_candidates(candidates_);
}

bool Primal::follow(const Node& node, std::span<const float> flow, const Pricing& pricing) {
  const Problem& problem = context_.problem;
  const Graph& graph = *node.graph;
  choose_candidates(node, flow, pricing);
  Ranked ranked;
  for (int e = 0; e < graph.size(); ++e) {
    if (flow[e] > 0.02f)
      ranked.push_back({tuning_.follow_noise * random_.uniform() - flow[e], graph.edges[e]});
  }
  work_ += 100 * problem.size();
  search_.load(greedy_tour(problem, in_order(ranked), context_.control));

  const Tour best = context_.incumbent.tour();
  const auto known = tour_neighbours(best.empty() ? all_cities_ : best);
  const auto differing = [&] {
    std::vector<int> cities;
    const auto beside = tour_neighbours(search_.tour());
    for (const int city : all_cities_) {
      if (!std::ranges::is_permutation(beside[city], known[city])) cities.push_back(city);
    }
    return cities;
  };
  search_.descend(differing());
  const std::vector<int> cities = differing();
  search_.kick(cities, static_cast<int>(count(cities) * tuning_.follow_kicks));
  bool improved = context_.incumbent.offer(search_.tour());
  if (!best.empty() && !cities.empty()) {
    improved |= context_.incumbent.offer(merge_tours(problem, best, search_.tour()));
    improved |= context_.incumbent.offer(merge_tours(problem, search_.tour(), best));
    search_.load(context_.incumbent.tour());
    search_.kick(cities, static_cast<int>(count(cities) * tuning_.merge_kicks));
    improved |= context_.incumbent.offer(search_.tour());
  }
  return improved;
}

}  // namespace hk
