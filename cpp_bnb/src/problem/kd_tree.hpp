#pragma once

#include <algorithm>

#include "problem/costs.hpp"

namespace hk {

// Cities in nested boxes. Box 1 holds them all, and box b is halved into 2b and 2b + 1.
class KdTree {
 public:
  struct Site {
    Point point;
    int city;
  };
  KdTree(const std::vector<Point>& points, std::span<const int> cities);

  int boxes() const { return count(boxes_); }
  bool is_leaf(int box) const { return 2 * box >= boxes(); }
  std::span<const Site> sites(int box) const {
    return {sites_.data() + boxes_[box].begin, sites_.data() + boxes_[box].end};
  }
  // The corners of a box.
  const Point& low(int box) const { return boxes_[box].low; }
  const Point& high(int box) const { return boxes_[box].high; }
  // The cities, so that each lies near the one before.
  std::vector<int> along_curve() const;

  // Calls visit(site) for the sites around `from`, the nearer half of each box first. It passes
  // over a box if skip(box, its squared distance) says so.
  template <class Skip, class Visit>
  void search(const Site& from, Skip skip, Visit visit, int box = 1) const {
    if (is_leaf(box)) {
      for (const Site& site : sites(box)) {
        if (site.city != from.city) visit(site);
      }
      return;
    }
    const double low = squared_distance(from.point, 2 * box);
    const double high = squared_distance(from.point, 2 * box + 1);
    // Ties are spread over both halves, or coincident cities would all pick the same few.
    const bool high_first = high < low || (high == low && from.city >= boxes_[box].middle_city);
    for (const bool half : {high_first, !high_first}) {
      if (!skip(2 * box + half, half ? high : low)) search(from, skip, visit, 2 * box + half);
    }
  }

 private:
  struct Box {
    Point low, high;
    int begin, end, middle_city;
  };
  void build(int box, int begin, int end);
  void sweep(int box, Point& last, std::vector<int>& cities) const;
  double squared_distance(const Point& point, int box) const {
    double total = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double nearest =
          std::min(std::max(point[axis], boxes_[box].low[axis]), boxes_[box].high[axis]);
      total += (point[axis] - nearest) * (point[axis] - nearest);
    }
    return total;
  }

  std::vector<Site> sites_;
  std::vector<Box> boxes_;
};

inline double squared_distance(const Point& a, const Point& b) {
  const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
  return x * x + y * y + z * z;
}

}  // namespace hk
