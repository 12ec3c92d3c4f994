#include "sketch.hpp"

#include <cmath>
#include <utility>

#include "matching.hpp"
#include "rooted_tree.hpp"
#include "support/smallest.hpp"
#include "trees/dendrogram.hpp"

namespace hk {
namespace {

constexpr double kResolution = 1 << 20;  // of heights in the dendrogram, per mean edge
constexpr double kLeastGap = 0.3;        // between a cluster's forming and merging, in mean edges
constexpr double kMatchingTrust = 0.7;   // the share of its potentials that a model starts from

float squash(double value) {
  return static_cast<float>(std::asinh(std::clamp(value, -30.0, 30.0)));
}

// All lengths here are in mean edges, above the cheapest edge.
class Builder {
 public:
  Builder(const ModelGraph& graph, const OneTree& tree, Control& control, Sketch& sketch)
      : graph_(graph),
        n_(graph.size()),
        sketch_(sketch),
        rooted_(n_, tree.edges),
        least_to_(n_, kInfinity) {
    for (int city = 0; city < n_; ++city) {
      const auto [others, costs] = graph.edges_at(city);
      least_ = std::min(least_, *std::min_element(costs, costs + others.size()));
    }
    for (const auto [u, v] : tree.edges) sketch.scale += (graph.cost(u, v) - least_) / n_;
    per_scale_ = sketch.scale > 0 ? 1 / sketch.scale : 0;
    tree_at_.build(n_, tree.edges);
    find_units(tree);
    sketch.unit_features = Table(count(units_), Sketch::kUnitFeatures);
    sketch.link_features = Table(count(units_) * Sketch::kLinks, Sketch::kLinkFeatures);
    sights_.resize(units_.size());
    closest_.assign(units_.size(), -1);
    for (int unit = 0; unit < count(units_); ++unit) {
      if (unit % 64 == 0 && control.stopped()) return;
      describe(unit);
    }
    add_matching(control);
  }

 private:
  struct Unit {
    int begin, end;  // in the hierarchy's order
    double formed, merged, reach;
    int top;  // its city that is highest in the rooted tree
    std::vector<int> parts = {};
  };
  // A city outside a unit, with the least cost from the unit to it.
  struct Sight {
    int city;
    double cost;
  };
  // The tree path from a unit to a city.
  struct Path {
    double first, dearest_later;  // its first free edge; -1 where there is no such edge
    int hops;
  };

  double length(double cost) const {
    return cost == kInfinity ? cost : (cost - least_) * per_scale_;
  }
  double free_length(int u, int v) const {
    return graph_.is_mandatory(u, v) ? -1 : length(graph_.cost(u, v));
  }
  std::span<const int> cities(int unit) const {
    if (unit == kSpecialCity) return {&kSpecialCity, 1};
    return std::span(hierarchy_.order())
        .subspan(units_[unit].begin, units_[unit].end - units_[unit].begin);
  }

  void find_units(const OneTree& tree) {
    std::vector<WeightedEdge> spanning;
    for (const auto [u, v] : tree.edges) {
      const double height = free_length(u, v);
      if (u == kSpecialCity) {
        dearest_spoke_ = std::max(dearest_spoke_, height);
      } else {
        spanning.push_back({height < 0 ? kNoWeight : std::llround(height * kResolution), u, v});
      }
    }
    hierarchy_.build(n_, spanning);
    for (int city = 0; city < n_; ++city) {
      Smallest<double> nearest(3);
      const auto [others, costs] = graph_.edges_at(city);
      for (int i = 0; i < count(others); ++i) nearest.offer(costs[i], others[i]);
      double reach = 0.3, closest = kInfinity;
      for (const auto& entry : nearest) {
        closest = std::min(closest, length(entry.value));
        reach += 0.2 * std::min(length(entry.value), 3 * closest + 3);
      }
      const int position = hierarchy_.position(city);
      units_.push_back({position, position + 1, 0, closest, reach, city});
    }
    for (const auto& [begin, end, formed, merged] : hierarchy_.clusters()) {  // parts come first
      const double low = formed / kResolution, high = merged / kResolution;
      if (high - low > kLeastGap)
        units_.push_back({begin, end, low, high, high + 0.3, hierarchy_.order()[begin]});
    }

    sketch_.parent.assign(units_.size(), -1);
    sketch_.share.assign(units_.size(), 0);
    std::vector<int> largest = hierarchy_.order();  // the largest unit so far at each position
    for (int unit = n_; unit < count(units_); ++unit) {
      Unit& own = units_[unit];
      for (int i = own.begin; i < own.end; i = units_[own.parts.back()].end) {
        const int part = own.parts.emplace_back(std::exchange(largest[i], unit));
        sketch_.parent[part] = unit;
        sketch_.share[part] = static_cast<float>(count(cities(part))) / count(cities(unit));
        if (rooted_.depth(units_[part].top) < rooted_.depth(own.top)) own.top = units_[part].top;
      }
    }
  }

  bool holds(int unit, int city) const {
    const int position = hierarchy_.position(city);
    return units_[unit].begin <= position && position < units_[unit].end;
  }

  // The cities that the unit has an edge to, in rising order. A cluster takes them from its parts.
  std::vector<Sight> look_from(int unit) {
    std::vector<int> seen;
    const auto see = [&](int city, double cost) {
      if (!(cost < least_to_[city]) || holds(unit, city)) return;
      if (std::exchange(least_to_[city], cost) == kInfinity) seen.push_back(city);
    };
    for (const int part : unit < n_ ? std::vector{unit} : units_[unit].parts) {
      if (part < n_) {
        const auto [others, costs] = graph_.edges_at(part);
        for (int i = 0; i < count(others); ++i) see(others[i], costs[i]);
      } else {
        for (const auto [city, cost] : std::exchange(sights_[part], {})) see(city, cost);
      }
    }
    if (!std::ranges::is_sorted(seen)) std::ranges::sort(seen);
    std::vector<Sight> sights(seen.size());
    for (int i = 0; i < count(seen); ++i)
      sights[i] = {seen[i], std::exchange(least_to_[seen[i]], kInfinity)};
    return sights;
  }

  // The dearest free edge on the tree path between two cities, or -1.
  double dearest_between(int u, int v) const {
    if (u == kSpecialCity || v == kSpecialCity) return dearest_spoke_;
    const Weight height = u == v ? kNoWeight : hierarchy_.bottleneck(u, v);
    return height == kNoWeight ? -1 : static_cast<double>(height) / kResolution;
  }

  // The tree edge from the unit to a city outside it, if any. The special city may have two.
  std::optional<Edge> tree_edge(int unit, int city) const {
    std::optional<Edge> first;
    for (const auto [inner, edge] : tree_at_[city]) {
      const bool is_earlier = !first || hierarchy_.position(inner) < hierarchy_.position(first->u);
      if (holds(unit, inner) && is_earlier) first = {inner, city};
    }
    return first;
  }

  // A unit is connected in the tree, so the path leaves it either downwards, on the way up from
  // the city, or else over its top.
  Path path_to(int unit, int city) const {
    if (const auto edge = tree_edge(unit, city)) return {free_length(edge->u, edge->v), -1, 1};
    // An edge to the special city, or from it, displaces that city's dearer edge.
    if (unit == kSpecialCity || city == kSpecialCity) return {-1, dearest_spoke_, 2};
    const int top = units_[unit].top;
    const int below = rooted_.climb(city, [&](int ancestor) {
      return rooted_.depth(ancestor) > rooted_.depth(top) && !holds(unit, ancestor);
    });
    const bool is_below = holds(unit, rooted_.parent(below));
    const Edge exit =
        is_below ? Edge{rooted_.parent(below), below} : Edge{top, rooted_.parent(top)};
    return {free_length(exit.u, exit.v), dearest_between(exit.v, city),
            1 + rooted_.hops(exit.v, city)};
  }

  // The largest unit around `city` that has formed at height `level`.
  int peer_of(int city, double level) const {
    int peer = city;
    for (int up; (up = sketch_.parent[peer]) >= 0 && units_[up].formed <= level;) peer = up;
    return peer;
  }

  // Tree neighbours first, then the nearest; one sight for each peer.
  Smallest<double> choose_links(int unit, std::span<const Sight> sights, double level) {
    const auto rank = [&](int sight) {
      return length(sights[sight].cost) - 1e6 * tree_edge(unit, sights[sight].city).has_value();
    };
    std::vector<int> peers;
    for (int sight = 0; sight < count(sights); ++sight) {
      const int peer = peer_of(sights[sight].city, level);
      int& best = closest_[peer];
      if (best < 0) peers.push_back(peer);
      if (best < 0 || rank(sight) < rank(best)) best = sight;
    }
    if (!std::ranges::is_sorted(peers)) std::ranges::sort(peers);
    Smallest<double> links(Sketch::kLinks);
    for (const int peer : peers) {
      const int sight = std::exchange(closest_[peer], -1);
      links.offer(rank(sight), sight);
    }
    return links;
  }

  void describe(int unit) {
    const Unit& own = units_[unit];
    std::vector<Sight> sights = look_from(unit);
    const bool is_cluster = unit >= n_;
    const double level = is_cluster ? own.formed + 0.25 * (own.merged - own.formed) : -1;
    // How far the unit's multipliers must fall for the edge to a city to add to its degree.
    const auto fall = [&](double cost, double displaced) {
      return displaced < 0 ? kInfinity : (length(cost) - displaced) / own.reach;
    };

    sketch_.peers.resize((unit + 1) * Sketch::kLinks, unit);
    int link = unit * Sketch::kLinks;
    for (const auto& entry : choose_links(unit, sights, level)) {
      const auto [city, cost] = sights[entry.item];
      const Path path = path_to(unit, city);
      const int peer = sketch_.peers[link] = peer_of(city, level);
      const double span = length(cost);
      const float features[] = {
          1,
          squash(span / own.reach),
          static_cast<float>(path.hops == 1),
          static_cast<float>(path.hops == 1 && path.first < 0),
          squash(2 * (span - std::max(path.first, path.dearest_later)) / own.reach),
          squash(std::min(fall(cost, path.dearest_later), 5.0)),
          static_cast<float>(std::log(units_[peer].reach / own.reach)),
          1.0f / static_cast<float>(path.hops)};
      std::ranges::copy(features, sketch_.link_features[link++]);
    }

    double least_fall = 5, longest_exit = 0;
    int excess = 0, spokes = 0, fixed = 0;
    for (const auto [city, cost] : sights) {
      if (fall(cost, dearest_between(own.top, city)) < least_fall)  // which spares most paths
        least_fall = std::min(least_fall, fall(cost, path_to(unit, city).dearest_later));
    }
    for (const int city : cities(unit)) {
      excess += count(tree_at_[city]) - 2;
      fixed += graph_.mandatory_degree(city);
      for (const Incidence& edge : tree_at_[city]) {
        spokes += edge.city == kSpecialCity;
        if (!holds(unit, edge.city))
          longest_exit = std::max(longest_exit, path_to(unit, edge.city).first);
      }
    }
    const auto size = static_cast<float>(cities(unit).size());
    const int parent = sketch_.parent[unit];
    const float features[] = {static_cast<float>(is_cluster),
                              static_cast<float>(unit == kSpecialCity),
                              squash(excess),
                              static_cast<float>(excess < 0),
                              static_cast<float>(spokes),
                              static_cast<float>(fixed) / size,
                              squash(least_fall),
                              squash(longest_exit / own.reach),
                              static_cast<float>(own.merged / own.reach),
                              static_cast<float>(own.formed / own.reach),
                              static_cast<float>(std::log(own.reach)),
                              1 / std::sqrt(size),
                              size / static_cast<float>(n_),
                              parent < 0 ? 0 : squash(std::log(units_[parent].reach / own.reach))};
    std::ranges::copy(features, sketch_.unit_features[unit]);
    sketch_.stride.push_back(sketch_.scale * (is_cluster ? own.merged - own.formed : own.reach));
    if (is_cluster) sights_[unit] = std::move(sights);
  }

  // Fills in the cities' start and last features: two for each softness, and as many a link.
  void add_matching(Control& control) {
    std::vector<SoftMatching::Link> links;
    std::vector<double> reach;
    for (int city = 0; city < n_; ++city) {
      reach.push_back(units_[city].reach);
      for (int link = city * Sketch::kLinks; link < (city + 1) * Sketch::kLinks; ++link) {
        const int peer = sketch_.peers[link];
        const double span = peer == city ? kInfinity : length(graph_.cost(city, peer));
        links.push_back({peer, graph_.is_mandatory(city, peer) ? -kInfinity : span});
      }
    }
    SoftMatching matching(links, reach);
    const auto centred = [&](int city) { return matching.potential(city) / reach[city] + 0.5; };
    int from_last = 4;
    for (const auto& [softness, steps] : {std::pair{0.16, 15}, {0.05, 25}}) {
      for (int step = 0; step < steps; ++step) {
        if (control.stopped()) return;
        matching.relax(softness);
      }
      for (int city = 0; city < n_; ++city) {
        const double own = matching.potential(city);
        double above_peers = 0;
        for (int link = city * Sketch::kLinks; link < (city + 1) * Sketch::kLinks; ++link) {
          const double use = matching.use(link, softness);
          above_peers += use * (own - matching.potential(links[link].peer));
          float* features = sketch_.link_features[link] + Sketch::kLinkFeatures - from_last;
          features[0] = static_cast<float>(2 * use);
          features[1] = squash(std::clamp(2 * matching.reduced_length(link), -4.0, 4.0));
        }
        float* features = sketch_.unit_features[city] + Sketch::kUnitFeatures - from_last;
        features[0] = 1.5f * squash(2 * centred(city));
        features[1] = squash(1.5 * above_peers / reach[city]);
      }
      from_last -= 2;
    }
    sketch_.start.assign(units_.size(), 0);
    for (int city = 0; city < n_; ++city) {
      sketch_.start[city] = static_cast<float>(kMatchingTrust * centred(city));
    }
  }

  const ModelGraph& graph_;
  const int n_;
  Sketch& sketch_;
  double least_ = kInfinity, per_scale_ = 0, dearest_spoke_ = -1;
  Adjacency tree_at_;
  Dendrogram hierarchy_;
  std::vector<Unit> units_;
  RootedTree rooted_;
  std::vector<std::vector<Sight>> sights_;  // of each cluster, until its parent takes them
  std::vector<double> least_to_;            // by city, for look_from
  std::vector<int> closest_;                // by unit, for choose_links
};

}  // namespace

Sketch::Sketch(const ModelGraph& graph, const OneTree& tree, Control& control) {
  Builder(graph, tree, control, *this);
}

}  // namespace hk
