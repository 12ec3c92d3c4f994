#include "problem/bridges.hpp"

namespace hk {
namespace {

constexpr int kOctants = 8;

// One bit for each axis on which `point` lies below `origin`.
int octant_of(const Point& point, const Point& origin) {
  return (point[0] < origin[0]) | (point[1] < origin[1]) << 1 | (point[2] < origin[2]) << 2;
}

bool meets(const KdTree& tree, int box, const Point& origin, int octant) {
  const int may_be_below = octant_of(tree.low(box), origin);
  const int must_be_below = octant_of(tree.high(box), origin);
  return (octant & ~may_be_below) == 0 && (must_be_below & ~octant) == 0;
}

// -1 if the octant is empty.
int nearest_in(const KdTree& tree, const KdTree::Site& from, int octant) {
  double least = kInfinity;
  int nearest = -1;
  tree.search(
      from,
      [&](int box, double squared) {
        return squared >= least || !meets(tree, box, from.point, octant);
      },
      [&](const KdTree::Site& site) {
        const double squared = squared_distance(from.point, site.point);
        if (squared < least && octant_of(site.point, from.point) == octant)
          least = squared, nearest = site.city;
      });
  return nearest;
}

std::vector<Edge> bridges_by_octant(const Problem& problem, const Candidates& nearest,
                                    const KdTree& tree, Control& control) {
  std::vector<Edge> bridges;
  const std::vector<Point> points = problem.costs().embedding();
  for (int done = 0; const KdTree::Site& from : tree.sites(1)) {
    if (++done % 256 == 0 && control.stopped()) break;
    std::array<bool, kOctants> is_served{};
    for (const int other : nearest[from.city])
      is_served[octant_of(points[other], from.point)] = true;
    for (int octant = 0; octant < kOctants; ++octant) {
      if (is_served[octant] || !meets(tree, 1, from.point, octant)) continue;
      const int other = nearest_in(tree, from, octant);
      if (other >= 0 && problem.cost(from.city, other) < kInfinity)
        bridges.push_back({from.city, other});
    }
  }
  return bridges;
}

std::vector<Edge> bridges_by_row(const Problem& problem, const Candidates& nearest,
                                 Control& control) {
  std::vector<Edge> bridges;
  std::vector<double> buffer(problem.size());
  for (int city = 0; city < problem.size() && !control.stopped(); ++city) {
    const double* row = problem.row(city, buffer.data());
    double least = kInfinity;
    int chosen = -1;
    for (int other = 0; other < problem.size(); ++other) {
      const auto is_in_the_way = [&](int neighbour) {
        return neighbour == other || problem.costs()(neighbour, other) <= row[other];
      };
      if (row[other] < least && std::ranges::none_of(nearest[city], is_in_the_way))
        least = row[other], chosen = other;
    }
    if (chosen >= 0) bridges.push_back({city, chosen});
  }
  return bridges;
}

}  // namespace

std::vector<Edge> find_bridges(const Problem& problem, const Neighbourhood& around,
                               Control& control) {
  if (problem.is_split() || control.stopped()) return {};  // a split city has no rim to lie on
  return around.tree ? bridges_by_octant(problem, around.nearest, *around.tree, control)
                     : bridges_by_row(problem, around.nearest, control);
}

}  // namespace hk
