#include "windows/ascent.hpp"

#include <cmath>
#include <numeric>

namespace hk::windows {
namespace {

constexpr int kSecants = 20;
constexpr double kLongestStep = 5.7;    // for any one price, in temperatures
constexpr double kFirstStep = 0.18;     // in temperatures, for a gradient of 1
constexpr double kSettledGain = 0.026;  // in temperatures; a step that promises less is not taken
constexpr int kMostSampled = 128;       // walks for the curvature
constexpr int kLeastSampled = 8;
constexpr int kWorkPerSampledStep = 172;  // of one evaluation

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < count(a); ++i) sum += a[i] * b[i];
  return sum;
}

void add_times(std::vector<double>& sum, double factor, const std::vector<double>& term) {
  for (int i = 0; i < count(sum); ++i) sum[i] += factor * term[i];
}

}  // namespace

Ascent::Ascent(SoftWalks& walks, Prices& prices, double radius)
    : walks_(walks), prices_(prices), start_(prices.values), radius_(radius) {}

double Ascent::evaluate(const Vector& shift, Vector& gradient) {
  const double value = walks_.evaluate(prices_.cuts, shift, gradient);
  add_times(gradient, -1 / radius_, shift);
  return value - dot(shift, shift) / (2 * radius_);
}

// Whether this is a cut whose price is zero and would fall.
bool Ascent::is_held(int index, const Vector& shift, const Vector& gradient) const {
  return index >= prices_.stops() && start_[index] + shift[index] <= 0 && gradient[index] < 0;
}

Ascent::Vector Ascent::direction(const Vector& shift, const Vector& gradient) const {
  Vector way = gradient;
  const auto hold = [&] {
    for (int i = prices_.stops(); i < count(way); ++i) {
      if (is_held(i, shift, gradient)) way[i] = 0;
    }
  };
  hold();
  Vector along(secants_.size());
  for (int k = count(secants_) - 1; k >= 0; --k) {
    along[k] = dot(secants_[k].step, way) / secants_[k].product;
    add_times(way, -along[k], secants_[k].bend);
  }
  double scale = kFirstStep * walks_.temperature();
  if (!secants_.empty()) {
    Vector flat_bend = secants_.back().bend;
    curvature_.flatten(flat_bend);
    scale = secants_.back().product / dot(secants_.back().bend, flat_bend);
  }
  curvature_.flatten(way);
  for (double& part : way) part *= scale;
  for (int k = 0; k < count(secants_); ++k) {
    const double undone = dot(secants_[k].bend, way) / secants_[k].product;
    add_times(way, along[k] - undone, secants_[k].step);
  }
  hold();
  return way;
}

// Returns the number of walks, which is in proportion to the work of one evaluation.
int Ascent::sample_curvature(const Vector& shift, const Vector& gradient, Work work,
                             Random& random) {
  curvature_ = Curvature();
  const Work affordable = work / (kWorkPerSampledStep * prices_.stops());
  if (affordable < kLeastSampled) return 0;
  std::vector<Tour> drawn(std::min<Work>(affordable, kMostSampled));
  for (Tour& walk : drawn) walk = walks_.draw(random);
  std::vector<bool> held(shift.size());
  for (int i = 0; i < count(shift); ++i) held[i] = is_held(i, shift, gradient);
  curvature_ = Curvature(drawn, prices_.cuts, held);
  return count(drawn);
}

void Ascent::learn_bend(const Vector& shift, const Vector& gradient, const Vector& tried,
                        const Vector& tried_gradient) {
  Secant secant{tried, gradient, 0};
  add_times(secant.step, -1, shift);
  add_times(secant.bend, -1, tried_gradient);
  for (int i = prices_.stops(); i < count(shift); ++i) {
    if (is_held(i, shift, gradient)) secant.bend[i] = 0;
  }
  secant.product = dot(secant.step, secant.bend);
  if (!(secant.product > 0 && std::isfinite(secant.product))) return;
  if (count(secants_) == kSecants) secants_.erase(secants_.begin());
  secants_.push_back(std::move(secant));
}

Work Ascent::climb(int evaluations, Random& random, Control& control) {
  const int size = count(prices_.values);
  start_.resize(size, 0);
  for (Secant& secant : secants_) secant.step.resize(size, 0), secant.bend.resize(size, 0);
  Vector shift = prices_.values, gradient(size), tried(size), tried_gradient(size);
  add_times(shift, -1, start_);
  const Work before = walks_.work;
  double value = evaluate(shift, gradient), stride = 1;
  first_value_ = std::min(first_value_, value);
  const int sampled = sample_curvature(shift, gradient, walks_.work - before, random);
  bool is_current = true;
  int done = 1;
  for (; done < evaluations && !control.stopped(); ++done) {
    const Vector way = direction(shift, gradient);
    const double promise = dot(way, gradient);
    if (done > 3 && promise >= 0 && promise < kSettledGain * walks_.temperature()) break;
    double longest = 0;
    for (const double part : way) longest = std::max(longest, std::abs(part));
    if (!(longest > 0)) break;
    stride = std::min(stride, kLongestStep * walks_.temperature() / longest);
    for (int i = 0; i < size; ++i) {
      tried[i] = shift[i] + stride * way[i];
      if (i >= prices_.stops()) tried[i] = std::max(tried[i], -start_[i]);
    }
    const double tried_value = evaluate(tried, tried_gradient);
    learn_bend(shift, gradient, tried, tried_gradient);  // a step that fails tells it too
    is_current = tried_value > value;
    stride = is_current ? 1 : stride / 2;
    if (!is_current) continue;
    value = tried_value;
    std::swap(shift, tried);
    std::swap(gradient, tried_gradient);
  }
  value_ = value;
  if (!is_current) evaluate(shift, gradient), ++done;
  for (int i = 0; i < size; ++i) prices_.values[i] = start_[i] + shift[i];
  return done * (30 + sampled / 2) * size + 50 * sampled * size;
}

}  // namespace hk::windows
