#pragma once

#include "cuts/cut_pool.hpp"
#include "cuts/domino_shape.hpp"
#include "cuts/group_shape.hpp"
#include "cuts/star_shape.hpp"
#include "state/context.hpp"

namespace hk {

// Makes new cuts from old ones (after Applegate, Bixby, Chvatal and Cook, 2006).
//
// Where tours tie, the flow slips past a cut at almost no cost, by moving over by a city. The cut
// is then tight or nearly so, and a cut that differs from it by that city is violated. So the
// cities of such cuts are moved between their sets, for as long as that lowers the slack.
//
// A comb may also grow into a Star. Take three rows of three cities as teeth, and the first column
// as the handle. If the flow crosses the handle's border 3 times and each tooth's 2 + 1/3 times,
// the comb is just tight: 3 + 3 * 1/3 = 4. The same may hold with the first two columns as the
// handle. The star with both handles counts the teeth only once, and is violated: 3 + 3 + 1 < 8.
// Handles are added while the violation grows, which follows parallel rows of cities to their ends.
class Tightening {
 public:
  Tightening(Context& context, std::uint64_t seed)
      : pool(context.options.tuning, context.problem.size(), ~seed),
        context_(context),
        random_(seed) {}

  // Appends the deepest cuts that come of the node's and the pool's.
  void add_cuts(Node& node, bool may_nest);
  std::int64_t work() const;

  CutPool pool;

 private:
  struct Found {
    float depth;
    std::shared_ptr<const Inequality> inequality;
  };
  void improve(const Inequality& seed, double most_slack, bool may_nest);
  template <class Shape>
  void keep_if_violated(const Shape& shape, float depth);
  float settle_star();
  float grow_star(float depth);
  void improve_star(bool may_nest);
  void add_deepest(Node& node);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  const int cities_ = context_.problem.size();
  Random random_;
  FlowGraph flows_;
  Coefficients coefficients_{cities_};
  DominoShape dominoes_{tuning_, flows_, cities_};
  StarShape star_{tuning_, flows_, cities_};
  GroupShape groups_{tuning_, flows_, context_.problem};
  Descent descent_{tuning_, flows_, random_, cities_};
  StarShape::Snapshot best_star_;
  std::vector<Found> found_;
  std::int64_t work_ = 0;
};

}  // namespace hk
