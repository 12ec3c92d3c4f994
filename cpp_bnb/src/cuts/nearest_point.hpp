#pragma once

#include <span>
#include <vector>

namespace hk {

// The point nearest to the origin in the convex hull of the vertices added so far (Wolfe, 1976).
// It keeps only the vertices that the point needs.
class NearestPoint {
 public:
  // False if rounding errors have ended the progress.
  bool add(std::vector<double> vertex);
  const std::vector<double>& point() const { return point_; }

 private:
  bool solve_affine(std::vector<double>& shares);
  void drop(int vertex);

  std::vector<std::vector<double>> vertices_;
  std::vector<std::vector<double>> products_;  // one more than each inner product; lower triangle
  std::vector<std::vector<double>> factor_;    // the first rows of its Cholesky factor
  std::vector<double> shares_, point_;
};

double inner_product(std::span<const double> a, std::span<const double> b);

}  // namespace hk
