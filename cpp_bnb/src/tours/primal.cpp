#include "tours/primal.hpp"

#include <numeric>
#include <utility>

#include "problem/roads.hpp"
#include "support/smallest.hpp"
#include "tours/patching.hpp"
#include "tours/rounding.hpp"

namespace hk {

Primal::Primal(Context& context, std::uint64_t seed)
    : context_(context),
      random_(seed),
      search_(context, random_.next()),
      population_(context, random_.next()),
      all_cities_(context.problem.size()) {
  std::iota(all_cities_.begin(), all_cities_.end(), 0);
  if (context.problem.size() > kHuge) sort_along_curve(context.problem.costs(), all_cities_);
}

void Primal::set_nearest(const Candidates& nearest) {
  leads_.nearest = nearest;
  set_candidates(nearest, {});
}

void Primal::set_candidates(const Candidates& candidates, std::span<const double> theta) {
  leads_.candidates = candidates;
  leads_.theta.assign(theta.begin(), theta.end());
  search_.set_multipliers(theta);
  search_.set_candidates(candidates);
}

void Primal::take_leads(const Leads& leads) {
  leads_ = leads;
  search_.set_multipliers(leads.theta);
  search_.set_candidates(leads.candidates);
}

// The edges with flow come first, then those of least marginal cost.
void Primal::guide(const Node& node, std::span<const float> flow, const Pricing& pricing) {
  const Graph& graph = *node.graph;
  for (int city = 0; city < graph.cities; ++city) {
    Smallest<double> best(tuning_.follow_candidates);
    for (const auto [other, e] : graph.at[city]) {
      const bool taken = flow[e] > 0.01f || pricing.in_tree(e);
      best.offer(taken ? -1 - flow[e] : static_cast<double>(pricing.penalty(e)), other);
    }
    leads_.candidates[city].clear();
    for (const auto& entry : best) leads_.candidates[city].push_back(entry.item);
  }
  search_.set_candidates(leads_.candidates);
  set_flow(graph, flow);
}

void Primal::set_flow(const Graph& graph, std::span<const float> flow) {
  leads_.flow.clear();
  for (int e = 0; e < graph.size(); ++e) {
    if (flow[e] > 0.02f) leads_.flow.push_back({flow[e], graph.edges[e]});
  }
}

void Primal::first_tour() {
  const std::vector<Edge> edges =
      cheapest_first(context_.problem, leads_.nearest, context_.control);
  search_.load(greedy_tour(context_.problem, edges, context_.control));
  context_.incumbent.offer(search_.tour());
}

void Primal::follow_hints(std::span<const Edge> hints) {
  std::vector<Edge> edges = cheapest_first(context_.problem, leads_.nearest, context_.control);
  edges.insert(edges.begin(), hints.begin(), hints.end());
  search_.load(greedy_tour(context_.problem, edges, context_.control));
  context_.incumbent.offer(search_.tour());
  if (!context_.options.local_search) return;

  constexpr int kMostCandidates = 16;  // or one city that all others point to would slow each move
  for (const Edge edge : hints) {
    for (const int city : {edge.u, edge.v}) {
      std::vector<int>& own = leads_.nearest[city];
      if (count(own) < kMostCandidates && std::ranges::find(own, edge.other(city)) == own.end())
        own.push_back(edge.other(city));
    }
  }
  search_.set_candidates(leads_.nearest);
  search_.descend(all_cities_);
  search_.set_candidates(leads_.candidates);
  context_.incumbent.offer(search_.tour());
}

void Primal::find_roads(std::span<const Edge> plain_tree) {
  road_ceiling_ = road_ceiling(context_.problem, plain_tree);
}

bool Primal::lacks_tour() const {
  return context_.options.local_search &&
         !keeps_to_roads(context_.problem, context_.incumbent.tour(), road_ceiling_);
}

void Primal::follow_assignment(const Assignment& assignment) {
  const Problem& problem = context_.problem;
  if (problem.is_split()) {
    context_.incumbent.offer(patched_tour(problem, assignment.picks));
  } else {
    follow_ties(assignment);
  }
  if (!context_.incumbent.length()) road_ceiling_ = kInfinity;  // any tour is better than none
  const auto is_road = [&](Edge edge) { return problem.cost(edge.u, edge.v) < road_ceiling_; };
  if (!lacks_tour() || !std::ranges::all_of(assignment.picks, is_road)) return;
  cover_.emplace(problem, list_roads(problem, road_ceiling_), assignment.picks, random_.next());
  seek_on_roads(tuning_.first_cover_work);
}

// On a lattice many edges have no reduced cost, and any tour along them is a shortest one.
void Primal::follow_ties(const Assignment& assignment) {
  constexpr double kTie = 0.01;           // of a typical edge; it allows for rounding
  constexpr double kLeastPerCity = 3.25;  // without ties, a city has two or three such edges
  const Problem& problem = context_.problem;
  Candidates tied =
      list_roads(problem, kTie * context_.units.cost(context_.edge_scale), assignment.theta);
  double listed = 0;
  for (const std::vector<int>& own : tied) listed += count(own);
  if (listed < kLeastPerCity * problem.size()) return;
  CycleCover cover(problem, std::move(tied), assignment.picks, random_.next());
  search_cover(cover, tuning_.later_cover_work);
}

bool Primal::search_cover(CycleCover& cover, double work_per_city) {
  const std::int64_t before = cover.work();
  const auto work = static_cast<std::int64_t>(work_per_city * context_.problem.size());
  const Tour tour = cover.search(work, context_.control);
  work_ += cover.work() - before;
  return context_.incumbent.offer(tour);
}

bool Primal::seek_on_roads(double work_per_city) {
  if (cover_ && !lacks_tour()) cover_.reset();
  return cover_ && search_cover(*cover_, work_per_city);
}

bool Primal::polish(int kicks) {
  if (const Tour best = context_.incumbent.tour(); !best.empty()) search_.load(best);
  if (search_.tour().empty()) return false;
  // A huge tour takes seconds to descend, so each region's gain is offered as it comes.
  constexpr int kRegion = 20'000;
  bool improved = false;
  std::span<const int> rest = all_cities_;
  for (; count(rest) > kRegion && !context_.control.stopped(); rest = rest.subspan(kRegion)) {
    search_.descend(rest.first(kRegion));
    improved |= context_.incumbent.offer(search_.tour());
  }
  search_.descend(rest);
  search_.kick(all_cities_, kicks);
  return context_.incumbent.offer(search_.tour()) || improved;
}

// Loads a greedy tour that prefers the edges with most flow, give or take the noise.
void Primal::round_flow(double noise) {
  RankedEdges ranked = leads_.flow;
  for (auto& [rank, edge] : ranked) rank = noise * random_.uniform() - rank;
  work_ += 100 * context_.problem.size();
  search_.load(greedy_tour(context_.problem, in_order(std::move(ranked)), context_.control));
}

void Primal::start_afresh() {
  const Tour tour =
      rounded_tour(context_.problem, leads_.flow, leads_.candidates, context_.control);
  if (context_.control.stopped()) return;
  tour.empty() ? round_flow(0) : search_.load(tour);
  reach_far(true);
  search_.descend(all_cities_);
  search_.shorten_longest();
  reach_far(false);
  context_.incumbent.offer(search_.tour());
}

bool Primal::follow() {
  const Problem& problem = context_.problem;
  bool improved = seek_on_roads(tuning_.later_cover_work);
  round_flow(tuning_.follow_noise);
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
  improved |= context_.incumbent.offer(search_.tour());
  if (!best.empty() && !cities.empty()) {
    improved |=
        context_.incumbent.offer(merge_tours(problem, best, search_.tour(), context_.control));
    improved |=
        context_.incumbent.offer(merge_tours(problem, search_.tour(), best, context_.control));
    search_.load(context_.incumbent.tour());
    search_.kick(cities, static_cast<int>(count(cities) * tuning_.merge_kicks));
    improved |= context_.incumbent.offer(search_.tour());
  }
  return improved;
}

void Primal::reach_far(bool far) {
  search_.set_candidates(far ? wider_candidates(tuning_.explore_candidates) : leads_.candidates);
  search_.reach_far(far);
}

void Primal::kick_widely() {
  const std::optional<Cost> before = context_.incumbent.length();
  if (before) search_.load(context_.incumbent.tour());
  if (search_.tour().empty()) first_tour();
  work_ += 200 * count(all_cities_);
  reach_far(true);
  search_.descend(all_cities_);
  search_.shorten_longest();
  for (int part = 0; part < 8 && !context_.control.stopped(); ++part) {
    search_.kick(all_cities_, count(all_cities_) / 32 + 1);
    context_.incumbent.offer(search_.tour());
  }
  reach_far(false);
  const double gain = before ? static_cast<double>(*before - *context_.incumbent.length()) : 0;
  kicks_pay_ = gain > tuning_.kick_stall * context_.units.cost(context_.edge_scale);
}

// The candidates, filled up with the nearest neighbours.
Candidates Primal::wider_candidates(int most) const {
  Candidates wider = leads_.candidates;
  for (int city = 0; city < count(wider); ++city) {
    std::vector<int>& own = wider[city];
    for (const int other : leads_.nearest[city]) {
      if (count(own) < most && std::ranges::find(own, other) == own.end()) own.push_back(other);
    }
  }
  return wider;
}

// One step in the life of a population: a new tour, or a generation. The best tour known joins only
// once the others have converged, or they would all turn into it.
void Primal::evolve() {
  if (tours_tried_ < tours_wanted_) {
    round_flow(1);
    search_.descend(all_cities_);
    population_.add(search_.tour());
    if (++tours_tried_ == tours_wanted_) population_.set_candidates(wider_candidates(16));
    return;
  }
  if (population_.size() > 1) {
    const bool promising = population_.breed();
    if (!promising && !has_champion_) population_.add(context_.incumbent.tour());
    context_.incumbent.offer(population_.best());
    if (promising || !std::exchange(has_champion_, true)) return;
  }
  population_.clear();
  constexpr int kMostLinks = 8'000'000;
  const int most =
      std::max(tuning_.first_population, std::min(300, kMostLinks / count(all_cities_)));
  tours_wanted_ = std::min(static_cast<int>(tours_wanted_ * tuning_.population_growth), most);
  tours_tried_ = 0;
  has_champion_ = false;
  kicks_pay_ = true;
}

bool Primal::explore(std::int64_t until) {
  const std::optional<Cost> before = context_.incumbent.length();
  while (work() < until && !context_.control.stopped()) {
    const bool can_evolve = context_.options.crossover && !leads_.flow.empty();
    if (can_evolve && !kicks_pay_) {
      evolve();
    } else {
      kick_widely();
      if (!can_evolve && !kicks_pay_) break;
    }
  }
  return context_.incumbent.length() != before;
}

}  // namespace hk
