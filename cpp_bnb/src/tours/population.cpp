#include "tours/population.hpp"

#include <cmath>

#include "tours/construction.hpp"

namespace hk {

int& Population::usage(Edge edge) {
  std::vector<Usage>& own = usage_[edge.u];
  const auto found = std::ranges::find(own, edge.v, &Usage::city);
  return found == own.end() ? own.emplace_back(Usage{edge.v, 0}).tours : found->tours;
}

void Population::add(const Tour& tour) {
  const std::optional<Cost> length = context_.problem.length(tour);
  if (!length) return;
  members_.push_back({tour_neighbours(tour), static_cast<double>(*length)});
  vain_generations_ = 0;
  usage_.resize(tour.size());
  for (const int city : tour) ++usage(Edge{city, members_.back().links[city][1]}.ordered());
}

void Population::clear() {
  members_.clear();
  usage_.clear();
}

// Counts the child's edges in place of its parent's, or with sign -1 takes that back. Returns the
// entropy that is lost.
double Population::count_in(const Offspring& child, int sign) {
  double lost = 0;
  const auto change = [&](const std::vector<Edge>& edges, int by) {
    for (const Edge edge : edges) {
      int& tours = usage(edge);
      lost += entropy_[tours] - entropy_[tours + by];
      tours += by;
    }
  };
  change(sign > 0 ? child.added : child.removed, 1);
  change(sign > 0 ? child.removed : child.added, -1);
  return lost;
}

// Returns the gain.
double Population::improve(Member& member, const Member& mate) {
  crossover_.pair(member.links, mate.links);
  Offspring child, best;
  double best_merit = 0;
  for (int i = 0; i < context_.options.tuning.children_per_pair && crossover_.next(child); ++i) {
    if (child.gain <= 0) continue;
    const double merit = child.gain / std::max(count_in(child, 1), 1e-9);
    count_in(child, -1);
    if (merit > best_merit) best_merit = merit, best = child;
  }
  count_in(best, 1);
  best.apply_to(member.links);
  member.length -= best.gain;
  return best.gain;
}

bool Population::breed() {
  // While a child is counted, an edge can stand in its lists several times.
  entropy_.assign(size() + context_.problem.size(), 0);
  for (int tours = 1; tours <= size(); ++tours) {
    const double share = static_cast<double>(tours) / size();
    entropy_[tours] = -share * std::log(share);
  }
  for (int i = size() - 1; i > 0; --i) std::swap(members_[i], members_[random_.below(i + 1)]);
  int improved = 0;
  for (int i = 0; i < size() && !context_.control.stopped(); ++i) {
    improved += improve(members_[i], members_[(i + 1) % size()]) > 0;
  }
  vain_generations_ = 10 * improved > size() ? 0 : vain_generations_ + 1;
  return vain_generations_ < 3;
}

Tour Population::best() const {
  Tour tour;
  follow_links(std::ranges::min_element(members_, {}, &Member::length)->links, 0, 1, tour);
  return tour;
}

}  // namespace hk
