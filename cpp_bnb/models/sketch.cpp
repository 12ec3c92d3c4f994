#include "sketch.hpp"

#include <cmath>

#include "matching.hpp"
#include "problem/graph.hpp"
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
  Builder(const DenseGraph& graph, const OneTree& tree, Control& control, Sketch& sketch)
      : graph_(graph), n_(graph.size()), sketch_(sketch) {
    for (int i = 0; i < n_; ++i) {
      least_ = std::min(least_, *std::min_element(graph.row(i), graph.row(i) + n_));
    }
    for (const auto [u, v] : tree.edges) sketch.scale += (graph.row(u)[v] - least_) / n_;
    per_scale_ = sketch.scale > 0 ? 1 / sketch.scale : 0;
    tree_at_.build(n_, tree.edges);
    find_units(tree);
    sketch.unit_features = Table(count(units_), Sketch::kUnitFeatures);
    sketch.link_features = Table(count(units_) * Sketch::kLinks, Sketch::kLinkFeatures);
    gathered_.resize(units_.size());
    for (int unit = 0; unit < count(units_); ++unit) {
      if (unit % 64 == 0 && control.stopped()) return;
      describe(unit);
    }
    add_matching();
  }

 private:
  struct Unit {
    int begin, end;  // in the hierarchy's order
    double formed, merged, reach;
  };
  // The tree path from the unit being described to a city.
  struct Path {
    double first, dearest_later;  // its first free edge; -1 where there is no such edge
    int hops;
  };

  double length(double cost) const {
    return cost == kInfinity ? cost : (cost - least_) * per_scale_;
  }
  double free_length(int u, int v) const {
    return graph_.is_mandatory(u, v) ? -1 : length(graph_.row(u)[v]);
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
      for (int other = 0; other < n_; ++other) nearest.offer(graph_.row(city)[other], other);
      double reach = 0.3, closest = kInfinity;
      for (const auto& entry : nearest) {
        closest = std::min(closest, length(entry.value));
        reach += 0.2 * std::min(length(entry.value), 3 * closest + 3);
      }
      const int position = hierarchy_.position(city);
      units_.push_back({position, position + 1, 0, closest, reach});
    }
    for (const auto& [begin, end, formed, merged] : hierarchy_.clusters()) {  // parts come first
      const double low = formed / kResolution, high = merged / kResolution;
      if (high - low > kLeastGap) units_.push_back({begin, end, low, high, high + 0.3});
    }

    sketch_.parent.assign(units_.size(), -1);
    sketch_.share.assign(units_.size(), 0);
    std::vector<int> top = hierarchy_.order();  // the largest unit so far at each position
    for (int unit = n_; unit < count(units_); ++unit) {
      for (int i = units_[unit].begin; i < units_[unit].end; ++i) {
        sketch_.parent[top[i]] = unit;
        sketch_.share[top[i]] = static_cast<float>(count(cities(top[i]))) / count(cities(unit));
        top[i] = unit;
      }
    }
  }

  // The least cost from the unit to each city. A cluster's parts have left theirs in gathered_.
  const double* distances(int unit) {
    const double* own = unit < n_ ? graph_.row(unit) : gathered_[unit].data();
    if (const int parent = sketch_.parent[unit]; parent >= 0) {
      gathered_[parent].resize(n_, kInfinity);
      for (int j = 0; j < n_; ++j) gathered_[parent][j] = std::min(gathered_[parent][j], own[j]);
    }
    return own;
  }

  void trace_paths(int unit) {
    paths_.assign(n_, {-1, -1, -1});
    queue_.assign(cities(unit).begin(), cities(unit).end());
    for (const int city : queue_) paths_[city].hops = 0;
    for (int i = 0; i < count(queue_); ++i) {
      const int city = queue_[i];
      const Path here = paths_[city];
      for (const auto [next, edge] : tree_at_[city]) {
        if (paths_[next].hops >= 0 || (next == kSpecialCity && here.hops > 0)) continue;
        const double step = free_length(city, next);
        paths_[next] = here.hops
                           ? Path{here.first, std::max(here.dearest_later, step), here.hops + 1}
                           : Path{step, -1, 1};
        if (next != kSpecialCity && city != kSpecialCity) queue_.push_back(next);
      }
    }
    // An edge to the special city, or from it, displaces that city's dearer edge.
    for (Path& path : paths_) path = path.hops < 0 ? Path{-1, dearest_spoke_, 2} : path;
  }

  // The largest unit around `city` that has formed at height `level`.
  int peer_of(int city, double level) const {
    int peer = city;
    for (int up; (up = sketch_.parent[peer]) >= 0 && units_[up].formed <= level;) peer = up;
    return peer;
  }

  // Tree neighbours first, then the nearest; one city for each peer.
  Smallest<double> choose_links(int unit, const double* distance, double level) {
    const auto rank = [&](int city) {
      return length(distance[city]) - 1e6 * (paths_[city].hops == 1);
    };
    Smallest<double> links(Sketch::kLinks);
    closest_.assign(units_.size(), -1);
    for (int city = 0; city < n_; ++city) {
      if (paths_[city].hops == 0) continue;
      if (unit < n_) {
        links.offer(rank(city), city);
      } else if (int& best = closest_[peer_of(city, level)]; best < 0 || rank(city) < rank(best)) {
        best = city;
      }
    }
    if (unit < n_) return links;
    for (const int city : closest_) {
      if (city >= 0) links.offer(rank(city), city);
    }
    return links;
  }

  void describe(int unit) {
    const Unit& own = units_[unit];
    const double* distance = distances(unit);
    trace_paths(unit);
    const bool is_cluster = unit >= n_;
    const double level = is_cluster ? own.formed + 0.25 * (own.merged - own.formed) : -1;
    // How far the unit's multipliers must fall for the edge to a city to add to its degree.
    const auto fall = [&](int city) {
      const double displaced = paths_[city].dearest_later;
      return displaced < 0 ? kInfinity : (length(distance[city]) - displaced) / own.reach;
    };

    sketch_.peers.resize((unit + 1) * Sketch::kLinks, unit);
    int link = unit * Sketch::kLinks;
    for (const auto& [rank, city] : choose_links(unit, distance, level)) {
      const Path& path = paths_[city];
      const int peer = sketch_.peers[link] = peer_of(city, level);
      const double span = length(distance[city]);
      const float features[] = {
          1,
          squash(span / own.reach),
          static_cast<float>(path.hops == 1),
          static_cast<float>(path.hops == 1 && path.first < 0),
          squash(2 * (span - std::max(path.first, path.dearest_later)) / own.reach),
          squash(std::min(fall(city), 5.0)),
          static_cast<float>(std::log(units_[peer].reach / own.reach)),
          1.0f / static_cast<float>(path.hops)};
      std::ranges::copy(features, sketch_.link_features[link++]);
    }

    double least_fall = 5, longest_exit = 0;
    int excess = 0, spokes = 0, fixed = 0;
    for (int city = 0; city < n_; ++city) {
      if (paths_[city].hops > 0) least_fall = std::min(least_fall, fall(city));
      if (paths_[city].hops == 1) longest_exit = std::max(longest_exit, paths_[city].first);
    }
    for (const int city : cities(unit)) {
      excess += count(tree_at_[city]) - 2;
      fixed += graph_.mandatory_degree(city);
      for (const Incidence& edge : tree_at_[city]) spokes += edge.city == kSpecialCity;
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
    gathered_[unit] = {};
  }

  // Fills in the cities' start and last features: two for each softness, and as many a link.
  void add_matching() {
    std::vector<SoftMatching::Link> links;
    std::vector<double> reach;
    for (int city = 0; city < n_; ++city) {
      reach.push_back(units_[city].reach);
      for (int link = city * Sketch::kLinks; link < (city + 1) * Sketch::kLinks; ++link) {
        const int peer = sketch_.peers[link];
        const double span = peer == city ? kInfinity : length(graph_.row(city)[peer]);
        links.push_back({peer, graph_.is_mandatory(city, peer) ? -kInfinity : span});
      }
    }
    SoftMatching matching(links, reach);
    const auto centred = [&](int city) { return matching.potential(city) / reach[city] + 0.5; };
    int from_last = 4;
    for (const auto& [softness, steps] : {std::pair{0.16, 15}, {0.05, 25}}) {
      matching.relax(softness, steps);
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

  const DenseGraph& graph_;
  const int n_;
  Sketch& sketch_;
  double least_ = kInfinity, per_scale_ = 0, dearest_spoke_ = -1;
  Adjacency tree_at_;
  Dendrogram hierarchy_;
  std::vector<Unit> units_;
  std::vector<std::vector<double>> gathered_;
  std::vector<Path> paths_;
  std::vector<int> queue_, closest_;
};

}  // namespace

Sketch::Sketch(const DenseGraph& graph, const OneTree& tree, Control& control) {
  Builder(graph, tree, control, *this);
}

}  // namespace hk
