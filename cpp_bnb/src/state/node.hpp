#pragma once

#include <unordered_set>

#include "state/cut.hpp"

namespace hk {

struct PricedCut {
  std::shared_ptr<const Cut> cut;
  double price = 0;        // its multiplier, as a weight
  float factor = 1;        // scales its steps
  int idle = 0;            // separations in a row at which it had no price
  bool had_price = false;  // at any separation
  float sketch = 0;        // of the flow around it, when it was last tightened; see CutPool
};

// The same apart from any graph.
struct PricedInequality {
  double price;
  std::shared_ptr<const Inequality> inequality;
};

// How a node's multipliers climb. Every search starts along 1-trees. A node that has been handed
// over to the primal-dual ascent stays with it, and so do its children.
enum class Method { kTrees, kPrimalDual };

struct Decision {
  Edge edge;
  bool mandatory;
  bool operator==(const Decision&) const = default;
};

// A subproblem: the tours that respect `state`. Edges outside `graph` are forbidden.
struct Node {
  std::shared_ptr<const Graph> graph;
  std::vector<EdgeState> state;
  std::vector<double> theta;  // as weights
  std::vector<PricedCut> cuts;
  Method method = Method::kTrees;
  std::vector<float> flow;          // by edge, with kPrimalDual
  std::vector<Decision> decisions;  // the branches taken from the root
  std::int64_t number = -1;         // in the proof, if one is written and has this node
  std::int64_t visit = -1;          // its turn in the search; until that comes, its parent's
  std::int64_t parent_visit = -1;
  Weight bound = kNoWeight;  // proven
  double estimate = 0;       // of the bound to come; orders the search
  double pace = 1;           // scales the ascent's steps; adapts to how they fare

  int depth() const { return count(decisions); }
  std::vector<PricedInequality> cuts_with_price() const;
  std::unordered_set<std::uint64_t> fingerprints() const;  // of its cuts
  int live_edges() const;
  std::size_t bytes() const;
  // Moves to a graph without the forbidden edges. Returns each kept edge's former number.
  std::vector<int> compact(const Problem& problem, Coefficients& scratch);
};

// A root with the same multipliers, priced cuts and flow on other edges, which are normalised.
Node moved_onto(const Problem& problem, const Node& root, std::vector<Edge> edges);

// A node on `edges`, which are normalised, with the problem's mandatory edges.
Node make_node(const Problem& problem, std::vector<Edge> edges, std::vector<double> theta,
               std::span<const PricedInequality> cuts = {});

}  // namespace hk
