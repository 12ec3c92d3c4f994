#include "cuts/packing_cut.hpp"

namespace hk {

// The cities outside the chunk count as one more group, to and from which steps weigh nothing.
int gain_of_a_visit(const PathPacking::Weights& weights, int groups, int group) {
  int most = std::ranges::max(weights[group]);
  for (int from = 0; from < groups; ++from) {
    const int entering = weights[from][group];
    if (from == group || entering == 0) continue;
    most = std::max(most, entering);
    for (int to = 0; to < groups; ++to) {
      if (to != group && to != from)
        most = std::max(most, entering + weights[group][to] - weights[from][to]);
    }
  }
  return most;
}

// Doubled, since a visit is two crossings of the group's border. With directed costs, a group's
// arrivals and its departures have a row of the table each.
Inequality packing_inequality(const Problem& problem, const Packing& packing) {
  const auto& [chunk, weights, most] = packing;
  const int groups = count(chunk), sides = problem.is_split() ? 2 : 1, width = sides * groups + 1;
  GroupTable table{std::vector<std::vector<int>>(width - 1), std::vector<int>(width * width), 0};
  table.right_side = -2 * most;
  std::vector<int> toll(groups + 1);
  for (int group = 0; group < groups; ++group) {
    if (count(chunk[group]) > sides) toll[group] = gain_of_a_visit(weights, groups, group);
    table.right_side += 2 * toll[group];
    for (const int city : chunk[group]) {
      const bool departs = sides == 2 && city >= problem.size() / 2;
      table.groups[sides * group + departs].push_back(city);
    }
  }
  for (int i = 0; i < width; ++i) {
    for (int j = 0; j < width; ++j) {
      const int a = i / sides, b = j / sides;
      if (a == b) continue;
      const bool is_inside = a < groups && b < groups && (sides == 1 || i % 2 != j % 2);
      const int weight = !is_inside ? 0 : i % sides ? weights[a][b] : weights[b][a];
      table.coefficients[i * width + j] = toll[a] + toll[b] - 2 * weight;
    }
  }
  return {{}, {}, std::move(table)};
}

Packing packing_of(const Problem& problem, const GroupTable& table) {
  const int sides = problem.is_split() ? 2 : 1, width = count(table.groups) + 1;
  const int groups = (width - 1) / sides;
  const auto entry = [&](int row, int column) { return table.coefficients[row * width + column]; };
  const auto toll = [&](int group) { return entry(sides * group, width - 1); };
  Packing packing{Chunk(groups), {}, -table.right_side / 2};
  for (int from = 0; from < groups; ++from) {
    packing.most += toll(from);
    for (int side = 0; side < sides; ++side) {
      const std::vector<int>& cities = table.groups[sides * from + side];
      packing.chunk[from].insert(packing.chunk[from].end(), cities.begin(), cities.end());
    }
    for (int to = 0; to < groups; ++to) {
      if (to == from) continue;
      const int step = entry(sides * from + sides - 1, sides * to);
      packing.weights[from][to] = static_cast<std::int16_t>((toll(from) + toll(to) - step) / 2);
    }
  }
  return packing;
}

}  // namespace hk
