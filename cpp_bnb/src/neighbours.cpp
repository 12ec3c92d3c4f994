#include "neighbours.hpp"

#include <cmath>

#include "smallest.hpp"

namespace hk {
namespace {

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
  struct Site {
    Point point;
    int city, axis;
  };

  void split(int begin, int end) {
    if (end - begin < 2) return;
    Point low = sites_[begin].point, high = low;
    for (int i = begin; i < end; ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        low[axis] = std::min(low[axis], sites_[i].point[axis]);
        high[axis] = std::max(high[axis], sites_[i].point[axis]);
      }
    }
    const int axis = std::ranges::max({0, 1, 2}, {}, [&](int a) { return high[a] - low[a]; });
    const int middle = (begin + end) / 2;
    std::ranges::nth_element(sites_.begin() + begin, sites_.begin() + middle, sites_.begin() + end,
                             {}, [&](const Site& s) { return std::pair(s.point[axis], s.city); });
    sites_[middle].axis = axis;
    split(begin, middle);
    split(middle + 1, end);
  }

  std::vector<Site> sites_;
};

}  // namespace

Neighbourhood find_neighbours(const Problem& problem, int per_city, Control& control) {
  const int n = problem.size();
  const Costs& costs = problem.costs();
  const std::vector<Point> points = costs.has_matrix() ? std::vector<Point>{} : costs.embedding();
  const KdTree tree(points);
  Neighbourhood found{Candidates(n), 0};
  std::vector<double> buffer(n);
  const auto least = static_cast<Cost>(costs.smallest());
  Cost doubled = 2 * least * n;
  // A first tour is worth a few milliseconds past the limit.
  const int unhurried = costs.has_matrix() ? 5'000'000 / n : 20'000;
  for (int city = 0; city < n; ++city) {
    if (city >= unhurried && city % 64 == 0 && control.stopped()) break;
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
