#include "problem/kd_tree.hpp"

#include <bit>

namespace hk {

KdTree::KdTree(const std::vector<Point>& points, std::span<const int> cities) {
  constexpr std::size_t kLargestLeaf = 10;
  sites_.reserve(cities.size());
  for (const int city : cities) sites_.push_back({points[city], city});
  boxes_.resize(2 * std::bit_ceil(cities.size() / kLargestLeaf + 1));
  if (!cities.empty()) build(1, 0, count(cities));
}

// Halves the box at the median of its widest axis.
void KdTree::build(int box, int begin, int end) {
  Point low = sites_[begin].point, high = low;
  for (int i = begin; i < end; ++i) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], sites_[i].point[axis]);
      high[axis] = std::max(high[axis], sites_[i].point[axis]);
    }
  }
  int widest = 0;
  for (const int axis : {1, 2}) {
    if (high[axis] - low[axis] > high[widest] - low[widest]) widest = axis;
  }
  const auto comes_first = [widest](const Site& a, const Site& b) {
    return a.point[widest] != b.point[widest] ? a.point[widest] < b.point[widest] : a.city < b.city;
  };
  const int middle = (begin + end) / 2;
  Site* sites = sites_.data();
  std::nth_element(sites + begin, sites + middle, sites + end, comes_first);
  boxes_[box] = {low, high, begin, end, sites_[middle].city};
  if (is_leaf(box)) return;
  build(2 * box, begin, middle);
  build(2 * box + 1, middle, end);
}

// Each time, it goes on with the half or the city that is nearest to the last one listed.
void KdTree::sweep(int box, Point& last, std::vector<int>& cities) const {
  if (!is_leaf(box)) {
    const bool high_first = squared_distance(last, 2 * box + 1) < squared_distance(last, 2 * box);
    sweep(2 * box + high_first, last, cities);
    sweep(2 * box + !high_first, last, cities);
    return;
  }
  std::vector<Site> left(sites(box).begin(), sites(box).end());
  while (!left.empty()) {
    const auto nearest = std::ranges::min_element(
        left, {}, [&](const Site& site) { return hk::squared_distance(site.point, last); });
    last = nearest->point;
    cities.push_back(nearest->city);
    left.erase(nearest);
  }
}

std::vector<int> KdTree::along_curve() const {
  std::vector<int> cities;
  Point last = boxes_[1].low;
  sweep(1, last, cities);
  return cities;
}

}  // namespace hk
