#include "windows/curvature.hpp"

#include <cmath>
#include <utility>

namespace hk::windows {
namespace {

constexpr float kRidge = 2.8f;

HK_VECTORISED float product(const float* a, const float* b, int size) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

HK_VECTORISED void subtract(float* from, float factor, const float* row, int size) {
  for (int i = 0; i < size; ++i) from[i] -= factor * row[i];
}

}  // namespace

Curvature::Curvature(const std::vector<Tour>& walks, const std::vector<ArcCut>& cuts,
                     const std::vector<bool>& held)
    : walks_(count(walks)), prices_(count(held)), rows_(walks_ * prices_), root_(walks_) {
  count_visits(walks, cuts);
  Floats mean(prices_), scale(prices_);
  for (int k = 0; k < walks_; ++k) subtract(mean.data(), -1.f / walks_, row(k), prices_);
  for (int i = 0; i < prices_; ++i) scale[i] = held[i] ? 0 : 1 / std::sqrt(kRidge * walks_);
  for (int k = 0; k < walks_; ++k) {
    for (int i = 0; i < prices_; ++i) row(k)[i] = (row(k)[i] - mean[i]) * scale[i];
  }
  factorise();
}

void Curvature::count_visits(const std::vector<Tour>& walks, const std::vector<ArcCut>& cuts) {
  const int stops = prices_ - count(cuts);
  // Each arc heads a linked list of the steps that take it.
  Square<int> last_step(cuts.empty() ? 0 : stops, -1);
  std::vector<int> earlier_step(walks_ * stops);
  for (int k = 0; k < walks_; ++k) {
    for (int p = 1; p < stops; ++p) {
      row(k)[walks[k][p]] += 1;
      if (cuts.empty()) continue;
      int& last = last_step[walks[k][p - 1]][walks[k][p]];
      earlier_step[p * walks_ + k] = std::exchange(last, p * walks_ + k);
    }
  }
  for (int c = 0; c < count(cuts); ++c) {
    for (const int arc : cuts[c].arcs) {
      for (int step = last_step.cells[arc]; step >= 0; step = earlier_step[step]) {
        row(step % walks_)[stops + c] += 1;
      }
    }
  }
}

void Curvature::factorise() {
  for (int a = 0; a < walks_; ++a) {
    for (int b = 0; b <= a; ++b) {
      double rest = product(row(a), row(b), prices_) + (a == b);
      for (int k = 0; k < b; ++k) rest -= root_[a][k] * root_[b][k];
      root_[a][b] = a == b ? std::sqrt(std::max(rest, 1.0)) : rest / root_[b][b];
    }
  }
}

void Curvature::flatten(std::vector<double>& vector) const {
  if (walks_ == 0) return;
  Floats values(vector.begin(), vector.end());
  std::vector<double> along(walks_);
  for (int a = 0; a < walks_; ++a) {
    along[a] = product(row(a), values.data(), prices_);
    for (int k = 0; k < a; ++k) along[a] -= root_[a][k] * along[k];
    along[a] /= root_[a][a];
  }
  for (int a = walks_ - 1; a >= 0; --a) {
    along[a] /= root_[a][a];
    for (int k = 0; k < a; ++k) along[k] -= root_[a][k] * along[a];
    subtract(values.data(), static_cast<float>(along[a]), row(a), prices_);
  }
  vector.assign(values.begin(), values.end());
}

}  // namespace hk::windows
