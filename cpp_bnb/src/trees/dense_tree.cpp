#include "trees/dense_tree.hpp"

#include <algorithm>

namespace hk {
namespace {

constexpr int kDoubles = 4;
// A typedef, since Clang ignores the alignment in an alias.
typedef double Doubles
    __attribute__((vector_size(kDoubles * sizeof(double)), aligned(8), may_alias));

// Offers every city the edge from `city`, and returns the city that is now nearest, or -1.
// Cities in the tree have infinite `theta` and `key`.
HK_VECTORISED int relax(const double* row, double scale, int city, double own_theta,
                        const double* theta, double* key, double* parent, int size) {
  const Doubles zero = {};
  const Doubles from = zero + city;
  Doubles least = zero + kInfinity, nearest = zero - 1, index = {0, 1, 2, 3};
  int j = 0;
  for (; j + kDoubles <= size; j += kDoubles, index += kDoubles) {
    Doubles& keys = *reinterpret_cast<Doubles*>(key + j);
    Doubles& parents = *reinterpret_cast<Doubles*>(parent + j);
    const Doubles offer = *reinterpret_cast<const Doubles*>(row + j) * scale +
                          (*reinterpret_cast<const Doubles*>(theta + j) + own_theta);
    const Doubles kept = offer < keys ? offer : keys;
    parents = offer < keys ? from : parents;
    keys = kept;
    nearest = kept < least ? index : nearest;
    least = kept < least ? kept : least;
  }
  double best = kInfinity;
  int choice = -1;
  for (int lane = 0; lane < kDoubles; ++lane) {
    if (least[lane] < best) best = least[lane], choice = static_cast<int>(nearest[lane]);
  }
  for (; j < size; ++j) {
    const double offer = row[j] * scale + (theta[j] + own_theta);
    if (offer < key[j]) key[j] = offer, parent[j] = city;
    if (key[j] < best) best = key[j], choice = j;
  }
  return choice;
}

}  // namespace

std::vector<Edge> dense_one_tree(const RowSource& rows, double scale, std::span<const double> theta,
                                 Partners partners, const std::function<bool()>& stopped) {
  const int n = count(theta);
  std::vector<double> outside(theta.begin(), theta.end()), key(n, kInfinity), parent(n), buffer(n);
  std::vector<Edge> tree;
  tree.reserve(n);
  outside[kSpecialCity] = kInfinity;
  for (int city = 1; count(tree) < n - 2;) {
    if (stopped && stopped()) return {};
    outside[city] = key[city] = kInfinity;
    for (const int partner : partners[city]) {
      if (partner < 0 || outside[partner] == kInfinity) continue;
      key[partner] = -kInfinity;
      parent[partner] = city;
    }
    city = relax(rows(city, buffer.data()), scale, city, theta[city], outside.data(), key.data(),
                 parent.data(), n);
    if (city < 0) return {};
    tree.push_back({static_cast<int>(parent[city]), city});
  }

  const double* row = rows(kSpecialCity, buffer.data());
  for (int j = 0; j < n; ++j) key[j] = row[j] * scale + theta[j];
  key[kSpecialCity] = kInfinity;
  for (const int partner : partners[kSpecialCity]) {
    if (partner >= 0) key[partner] = -kInfinity;
  }
  for (int taken = 0; taken < 2; ++taken) {
    const auto nearest = std::ranges::min_element(key);
    if (*nearest == kInfinity) return {};
    tree.push_back({kSpecialCity, static_cast<int>(nearest - key.begin())});
    *nearest = kInfinity;
  }
  return tree;
}

}  // namespace hk
