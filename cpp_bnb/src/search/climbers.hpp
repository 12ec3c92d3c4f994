#pragma once

#include <deque>

#include "ascent/ascent.hpp"
#include "ascent/primal_dual.hpp"
#include "cuts/separation.hpp"
#include "guidance/learned_steps.hpp"

namespace hk {

// One Method of improving a node's multipliers. It returns estimates; Pricing proves the bound.
class Climber {
 public:
  using Pair = std::array<double, 2>;  // for the child without an edge, and for that with it

  Climber(Context& context, Separation& separation) : context_(context), separation_(separation) {}
  virtual ~Climber() = default;
  // Leaves an approximate solution of the relaxation in `flow`.
  virtual double climb(Node& node, const AscentPlan& plan, std::vector<float>& flow) = 0;

  // The rest serves strong branching on `edges`, which have a fractional flow and go by their rank.
  virtual void start_trials(const Node& /*node*/, std::span<const int> /*edges*/) {}
  // How many edges to try, if it will take this many levels of branching to close the gap.
  virtual int trials_worth(double levels) const = 0;
  // An edge's estimates, if they are known without making its children.
  virtual std::optional<Pair> preview(int /*rank*/) { return {}; }
  virtual double try_child(Node& child, int rank, int side) = 0;

 protected:
  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Separation& separation_;
};

// Steps along the 1-trees of the working set. Children are tried one by one.
class TreeClimber : public Climber {
 public:
  using Climber::Climber;
  double climb(Node& node, const AscentPlan& plan, std::vector<float>& flow) override;
  int trials_worth(double levels) const override;
  double try_child(Node& child, int, int) override {
    return probe(child, {tuning_.trial_steps, tuning_.trial_stride, tuning_.trial_ending});
  }

  Relaxation relaxation{context_.units};
  Ascent ascent{context_, relaxation};
  LearnedSteps learned_steps{context_};

 private:
  double probe(Node& node, AscentPlan plan);
};

// The primal-dual ascent, which needs no plan. Children are tried in batches, each in a lane.
class PrimalDualClimber : public Climber {
 public:
  static constexpr int kBatch = SlicedMatrix::kLanes / 2;  // edges that are tried at once

  using Climber::Climber;
  double climb(Node& node, const AscentPlan&, std::vector<float>& flow) override;
  void start_trials(const Node& node, std::span<const int> edges) override;
  int trials_worth(double levels) const override;
  std::optional<Pair> preview(int rank) override;
  double try_child(Node& child, int rank, int side) override;
  std::int64_t work() const;

 private:
  NodeProgram program_{context_};
  PrimalDual<1> ascent_{context_, program_};
  std::deque<PrimalDual<SlicedMatrix::kLanes>> batches_;
  std::span<const int> edges_;
  double pace_ = 1;
  int tried_ = 0;
};

}  // namespace hk
