#pragma once

#include "ascent/node_program.hpp"

namespace hk {

// An ascent that keeps a flow beside the multipliers, and moves each against the other: flow
// towards the edges of negative reduced cost, and multipliers towards the constraints that the flow
// breaks (Chambolle and Pock, 2011). Each step is reflected and then drawn back towards the point
// at which the epoch began (Lu and Yang, 2024), which damps the circling of the plain method.
//
// Steps along 1-trees shake every multiplier, wherever the node has changed. These leave alone what
// is already right, so they win once cuts and branches are many. Like any ascent, it only proposes:
// the bound is that of the 1-tree at its multipliers.
//
// The children of a node differ from it in one edge. So kLanes of them can climb at once on the
// same program, one in each lane of a vector, for little more than the cost of one.
template <int kLanes>
class PrimalDual {
 public:
  PrimalDual(Context& context, const NodeProgram& program) : context_(context), program_(program) {}

  // Puts every lane at the node's own point.
  void start(double pace);
  // Takes the edge out of a lane, or forces it in. The edge has a flow.
  void fix(int lane, int edge, bool mandatory) {
    lanes_[lane].column = program_.column_of(edge), lanes_[lane].flow = mandatory;
  }
  // Ends early once every lane has passed the incumbent's threshold.
  void run(int steps);

  double estimate(int lane) const { return lanes_[lane].estimate; }
  double pace(int lane) const { return pace_[lane]; }
  // Moves the node's multipliers, prices and flow to the lane's.
  void store(int lane, Node& node) const;
  std::int64_t work() const { return work_; }

 private:
  struct Lane {
    int column = -1;
    float flow = 0;
    double estimate = 0;
  };
  void multiply(const SlicedMatrix& matrix, const Floats& vector, Floats& product) const;
  void epoch(int steps);
  void find_estimates();
  void rebalance();

  Context& context_;
  const NodeProgram& program_;
  std::int64_t work_ = 0;
  std::array<Lane, kLanes> lanes_;
  std::array<float, kLanes> pace_;  // lengthens the duals' steps, and shortens the flows'
  // kLanes values for each column, then for each row.
  Floats flow_, flow_anchor_, reflected_, pull_;
  Floats dual_, dual_anchor_, usage_;
};

}  // namespace hk
