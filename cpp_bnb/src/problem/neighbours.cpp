#include "problem/neighbours.hpp"

#include <cmath>

#include "support/smallest.hpp"

namespace hk {
namespace {

struct Site {
  Point point;
  int city, axis;
};

// Puts the median along the widest axis in the middle, and notes that axis in it.
void halve(std::span<Site> sites) {
  Point low = sites[0].point, high = low;
  for (const Site& site : sites) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], site.point[axis]);
      high[axis] = std::max(high[axis], site.point[axis]);
    }
  }
  const int axis = std::ranges::max({0, 1, 2}, {}, [&](int a) { return high[a] - low[a]; });
  const auto middle = sites.begin() + count(sites) / 2;
  std::ranges::nth_element(sites, middle, {},
                           [&](const Site& s) { return std::pair(s.point[axis], s.city); });
  middle->axis = axis;
}

// Lists the cities half by half, each time beginning with the half nearer to the last one listed.
void sweep(std::span<Site> sites, Point& last, std::vector<int>& cities) {
  if (sites.size() == 1) {
    last = sites[0].point;
    cities.push_back(sites[0].city);
    return;
  }
  halve(sites);
  const std::span low = sites.first(sites.size() / 2), high = sites.subspan(low.size());
  const bool low_first = last[high[0].axis] < high[0].point[high[0].axis];
  sweep(low_first ? low : high, last, cities);
  sweep(low_first ? high : low, last, cities);
}

// Implicit: the middle of each range splits it along the range's widest axis.
class KdTree {
 public:
  explicit KdTree(const std::vector<Point>& points) {
    for (const Point& point : points) sites_.push_back({point, count(sites_), 0});
    split(0, count(sites_));
  }

  void search(const Point& from, int city, int begin, int end, Smallest<double>& nearest) const {
    if (begin >= end) return;
    const int middle = (begin + end) / 2;
    const Site& site = sites_[middle];
    double squared = 0;
    for (int axis = 0; axis < 3; ++axis) {
      squared += (from[axis] - site.point[axis]) * (from[axis] - site.point[axis]);
    }
    if (site.city != city) nearest.offer(squared, site.city);
    const double beyond = from[site.axis] - site.point[site.axis];
    // Ties are spread over both sides, or coincident cities would all pick the same few.
    const bool low_first = beyond < 0 || (beyond == 0 && city < site.city);
    search(from, city, low_first ? begin : middle + 1, low_first ? middle : end, nearest);
    if (beyond * beyond >= nearest.cutoff()) return;
    search(from, city, low_first ? middle + 1 : begin, low_first ? end : middle, nearest);
  }

 private:
  void split(int begin, int end) {
    if (end - begin < 2) return;
    halve(std::span(sites_).subspan(begin, end - begin));
    const int middle = (begin + end) / 2;
    split(begin, middle);
    split(middle + 1, end);
  }

  std::vector<Site> sites_;
};

}  // namespace

bool too_late_for(int city, const Problem& problem, Control& control) {
  const Costs& costs = problem.costs();
  const int n = costs.size();
  const bool is_quick = n * costs.effort() <= 20'000;
  const int unhurried = costs.has_matrix() ? 5'000'000 / n : is_quick ? n : 2'000;
  return city >= unhurried && city % 64 == 0 && control.stopped();
}

void sort_along_curve(const Costs& costs, std::vector<int>& cities) {
  if (costs.has_matrix() || cities.empty()) return;
  const std::vector<Point> points = costs.embedding();
  std::vector<Site> sites;
  for (const int city : cities) sites.push_back({points[city], city, 0});
  cities.clear();
  Point last = sites[0].point;
  sweep(sites, last, cities);
}

Neighbourhood find_neighbours(const Problem& problem, int per_city, Control& control) {
  const int n = problem.size();
  const Costs& costs = problem.costs();
  const std::vector<Point> points = costs.has_matrix() ? std::vector<Point>{} : costs.embedding();
  const KdTree tree(points);
  Neighbourhood found{Candidates(n), 0};
  std::vector<double> buffer(n);
  const auto least = static_cast<Cost>(costs.smallest());
  Cost doubled = 2 * least * n;
  for (int city = 0; city < n; ++city) {
    if (too_late_for(city, problem, control)) break;
    Smallest<double> nearest(per_city);
    if (costs.has_matrix()) {
      const double* row = problem.row(city, buffer.data());
      for (int j = city + 1; j < n; ++j) nearest.offer(row[j], j);
      for (int j = city - 1; j >= 0; --j) nearest.offer(row[j], j);
    } else {
      tree.search(points[city], city, 0, n, nearest);
    }
    int rank = 0;
    for (const auto [value, other] : nearest) {
      if (problem.cost(city, other) < kInfinity) found.nearest[city].push_back(other);
      if (rank++ >= 2) continue;
      const double cost = costs.has_matrix() ? value : costs.cost_at_least(std::sqrt(value));
      doubled += static_cast<Cost>(cost) - least;
    }
  }
  found.bound = costs.has_hub() ? 0 : doubled >> 1;  // the tree does not know the hub's costs
  return found;
}

}  // namespace hk
