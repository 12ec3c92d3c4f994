#include "ascent/primal_dual.hpp"

#include <cmath>

namespace hk {
namespace {

// A new iterate is `ahead` times the reflected step, `behind` times the old one, and `home` times
// the anchor.
struct Blend {
  float ahead, behind, home;
};

template <int kLanes>
[[gnu::always_inline]] inline void move_flows(const NodeProgram& program,
                                              std::array<float, kLanes> pace, Blend blend,
                                              const float* __restrict pull,
                                              const float* __restrict anchor,
                                              float* __restrict flow, float* __restrict reflected) {
  const float *cost = program.cost.data(), *step = program.flow_step.data();
  for (float& own : pace) own = 1 / own;
  const auto move = [&](int j, int lane) __attribute__((always_inline)) {
    const int k = j * kLanes + lane;
    const float moved = flow[k] - step[j] * pace[lane] * (cost[j] - pull[k]);
    const float raised = moved > 0 ? moved : 0;
    reflected[k] = 2 * (raised < 1 ? raised : 1) - flow[k];
    flow[k] = blend.ahead * reflected[k] + blend.behind * flow[k] + blend.home * anchor[k];
  };
  for (int j = 0, size = program.columns(); j < size; j += SlicedMatrix::kLanes / kLanes) {
#pragma omp simd
    for (int i = 0; i < SlicedMatrix::kLanes; ++i) kLanes == 1 ? move(j + i, 0) : move(j, i);
  }
}

template <int kLanes>
[[gnu::always_inline]] inline void move_duals(const NodeProgram& program,
                                              std::array<float, kLanes> pace, Blend blend,
                                              const float* __restrict usage,
                                              const float* __restrict anchor,
                                              float* __restrict dual) {
  const float *side = program.right_side.data(), *step = program.dual_step.data();
  const float* floor = program.floor.data();
  const auto move = [&](int row, int lane) __attribute__((always_inline)) {
    const int k = row * kLanes + lane;
    const float moved = dual[k] + step[row] * pace[lane] * (side[row] - usage[k]),
                least = floor[row];
    const float reflected = 2 * (moved > least ? moved : least) - dual[k];
    dual[k] = blend.ahead * reflected + blend.behind * dual[k] + blend.home * anchor[k];
  };
  for (int row = 0, size = program.rows(); row < size; row += SlicedMatrix::kLanes / kLanes) {
#pragma omp simd
    for (int i = 0; i < SlicedMatrix::kLanes; ++i) kLanes == 1 ? move(row + i, 0) : move(row, i);
  }
}

// One for each number of lanes, since a template cannot be vectorised by HK_VECTORISED.
using OnePace = std::array<float, 1>;
using AllPaces = std::array<float, SlicedMatrix::kLanes>;

HK_VECTORISED void step_flows(const NodeProgram& program, const OnePace& pace, Blend blend,
                              const float* pull, const float* anchor, float* flow,
                              float* reflected) {
  move_flows<1>(program, pace, blend, pull, anchor, flow, reflected);
}
HK_VECTORISED void step_flows(const NodeProgram& program, const AllPaces& pace, Blend blend,
                              const float* pull, const float* anchor, float* flow,
                              float* reflected) {
  move_flows<SlicedMatrix::kLanes>(program, pace, blend, pull, anchor, flow, reflected);
}
HK_VECTORISED void step_duals(const NodeProgram& program, const OnePace& pace, Blend blend,
                              const float* usage, const float* anchor, float* dual) {
  move_duals<1>(program, pace, blend, usage, anchor, dual);
}
HK_VECTORISED void step_duals(const NodeProgram& program, const AllPaces& pace, Blend blend,
                              const float* usage, const float* anchor, float* dual) {
  move_duals<SlicedMatrix::kLanes>(program, pace, blend, usage, anchor, dual);
}

}  // namespace

template <int kLanes>
void PrimalDual<kLanes>::start(double pace) {
  lanes_.fill({});
  pace_.fill(static_cast<float>(pace));
  for (Floats* own : {&flow_, &reflected_, &pull_}) own->resize(program_.columns() * kLanes);
  for (Floats* own : {&dual_, &usage_}) own->assign(program_.rows() * kLanes, 0);
  for (int k = 0; k < count(flow_); ++k) flow_[k] = program_.start[k / kLanes];
}

template <int kLanes>
void PrimalDual<kLanes>::multiply(const SlicedMatrix& matrix, const Floats& vector,
                                  Floats& product) const {
  if constexpr (kLanes == 1) {
    matrix.multiply(vector.data(), product.data());
  } else {
    matrix.multiply_lanes(vector.data(), product.data());
  }
}

// The last step is a plain one, which ends within all limits.
template <int kLanes>
void PrimalDual<kLanes>::epoch(int steps) {
  flow_anchor_ = flow_;
  dual_anchor_ = dual_;
  for (int step = 1, is_last = false; !is_last; ++step) {
    is_last = step >= steps || (step % 16 == 0 && context_.control.stopped());
    const float home = 1.0f / static_cast<float>(step + 1);
    const Blend blend = is_last ? Blend{0.5f, 0.5f, 0} : Blend{1 - home, 0, home};
    multiply(program_.by_column, dual_, pull_);
    step_flows(program_, pace_, blend, pull_.data(), flow_anchor_.data(), flow_.data(),
               reflected_.data());
    for (int lane = 0; lane < kLanes; ++lane) {
      const int k = lanes_[lane].column * kLanes + lane;
      if (k >= 0) flow_[k] = reflected_[k] = lanes_[lane].flow;
    }
    multiply(program_.by_row, reflected_, usage_);
    step_duals(program_, pace_, blend, usage_.data(), dual_anchor_.data(), dual_.data());
  }
  work_ += steps * program_.step_work() * (kLanes == 1 ? 1 : 2);
}

template <int kLanes>
void PrimalDual<kLanes>::find_estimates() {
  multiply(program_.by_column, dual_, pull_);
  std::array<double, kLanes> totals{};
  for (int k = 0; k < count(dual_); ++k)
    totals[k % kLanes] += program_.right_side[k / kLanes] * double{dual_[k]};
  for (int k = 0; k < count(flow_); ++k)
    totals[k % kLanes] += std::min(program_.cost[k / kLanes] - pull_[k], 0.0f);
  for (int lane = 0; lane < kLanes; ++lane) {
    Lane& own = lanes_[lane];
    if (own.column >= 0) {
      const float reduced = program_.cost[own.column] - pull_[own.column * kLanes + lane];
      totals[lane] += reduced * own.flow - std::min(reduced, 0.0f);
    }
    own.estimate = program_.bound(totals[lane]);
  }
}

// Steps are in balance when the duals and the flows have gone equally far, each measured in steps.
template <int kLanes>
void PrimalDual<kLanes>::rebalance() {
  const Tuning& tuning = context_.options.tuning;
  std::array<float, kLanes> flows{}, duals{};
  const auto add = [](auto& totals, const Floats& now, const Floats& before, const Floats& steps) {
    for (int k = 0; k < count(now); ++k) {
      totals[k % kLanes] +=
          (now[k] - before[k]) * (now[k] - before[k]) / (steps[k / kLanes] + 1e-20f);
    }
  };
  add(flows, flow_, flow_anchor_, program_.flow_step);
  add(duals, dual_, dual_anchor_, program_.dual_step);
  for (int lane = 0; lane < kLanes; ++lane) {
    const double wanted =
        tuning.balanced_pace_scale * std::sqrt((duals[lane] + 1e-9) / (flows[lane] + 1e-9));
    const double pace = std::pow(wanted / pace_[lane], tuning.balance_share) * pace_[lane];
    pace_[lane] = static_cast<float>(std::clamp(pace, tuning.least_flow_pace, 1e6));
  }
}

template <int kLanes>
void PrimalDual<kLanes>::run(int steps) {
  const int epochs = (steps - 1) / context_.options.tuning.epoch_steps + 1;
  const auto is_pruned = [&](const Lane& lane) {
    return lane.estimate > static_cast<double>(context_.incumbent.threshold());
  };
  for (int i = 0; i < epochs; ++i) {
    epoch(steps / epochs);
    find_estimates();
    if (std::ranges::all_of(lanes_, is_pruned) || context_.control.stopped()) break;
    rebalance();
  }
}

template <int kLanes>
void PrimalDual<kLanes>::store(int lane, Node& node) const {
  std::vector<float> flows(program_.columns()), duals(program_.rows());
  for (int j = 0; j < count(flows); ++j) flows[j] = flow_[j * kLanes + lane];
  for (int i = 0; i < count(duals); ++i) duals[i] = dual_[i * kLanes + lane];
  program_.store(flows, duals, node);
}

template class PrimalDual<1>;
template class PrimalDual<SlicedMatrix::kLanes>;

}  // namespace hk
