#include "cuts/nearest_point.hpp"

#include <cmath>
#include <numeric>

#include "support/types.hpp"

namespace hk {

double inner_product(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// The shares of the nearest point in the vertices' affine hull; some may be negative.
bool NearestPoint::solve_affine(std::vector<double>& shares) {
  const int size = count(vertices_);
  for (int i = count(factor_); i < size; ++i) {
    std::vector<double>& row = factor_.emplace_back();
    for (int j = 0; j < i; ++j)
      row.push_back((products_[i][j] - inner_product(row, factor_[j])) / factor_[j][j]);
    const double pivot = products_[i][i] - inner_product(row, row);
    if (!(pivot > 1e-9)) return false;
    row.push_back(std::sqrt(pivot));
  }
  shares.clear();
  for (int i = 0; i < size; ++i)
    shares.push_back((1 - inner_product(shares, factor_[i])) / factor_[i][i]);
  for (int i = size - 1; i >= 0; --i) {
    shares[i] /= factor_[i][i];
    for (int j = 0; j < i; ++j) shares[j] -= factor_[i][j] * shares[i];
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return true;
}

void NearestPoint::drop(int vertex) {
  vertices_.erase(vertices_.begin() + vertex);
  shares_.erase(shares_.begin() + vertex);
  products_.erase(products_.begin() + vertex);
  for (int i = vertex; i < count(products_); ++i) products_[i].erase(products_[i].begin() + vertex);
  factor_.resize(vertex);
}

// Walks towards the affine hull's nearest point, and drops each vertex whose share runs out.
bool NearestPoint::add(std::vector<double> vertex) {
  vertices_.push_back(std::move(vertex));
  std::vector<double>& products = products_.emplace_back();
  for (const auto& other : vertices_)
    products.push_back(1 + inner_product(other, vertices_.back()));
  shares_.push_back(0);
  for (std::vector<double> aim;;) {
    if (!solve_affine(aim)) return false;
    double way = 1;
    int blocking = -1;
    for (int i = 0; i < count(aim); ++i) {
      if (aim[i] >= 0 || shares_[i] >= way * (shares_[i] - aim[i])) continue;
      way = shares_[i] / (shares_[i] - aim[i]);
      blocking = i;
    }
    for (int i = 0; i < count(aim); ++i) shares_[i] += way * (aim[i] - shares_[i]);
    if (blocking < 0) break;
    drop(blocking);
  }
  point_.assign(vertices_[0].size(), 0);
  for (int i = 0; i < count(vertices_); ++i) {
    for (int axis = 0; axis < count(point_); ++axis)
      point_[axis] += shares_[i] * vertices_[i][axis];
  }
  return true;
}

}  // namespace hk
