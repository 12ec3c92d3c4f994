#pragma once

#include <unordered_set>

#include "cuts/cut_choice.hpp"
#include "cuts/dominoes.hpp"
#include "guidance/city_features.hpp"

namespace hk {

// Finds domino-parity inequalities that a flow x violates.
//
// A domino A:B has the slack x(delta(A + B)) + x(A:B) - 3, which is 1 - x(e) for a single edge e.
// An inequality is violated when an odd number of dominoes and some further edges F together form
// a cut delta(H), and the dominoes' slacks and x(F) total under 1.
//
// "Form a cut" is linear modulo 2: a set of edges is a cut exactly when it meets every cycle an
// even number of times. So each domino and each edge becomes a column that lists the fundamental
// cycles that it crosses, weighted by its slack or its flow, and we look for light sets of columns
// that add up to zero. Gaussian elimination in order of weight finds many: a column that reduces
// to zero is the sum of lighter ones, and they make such a set together.
//
// A worked blossom. The triangles abc and def carry a flow of 1/2 on each side, and the edges ad,
// be and cf carry 1. As dominoes, these three have no slack, so their columns come first.
//
//   a ------------- d      cycle    ad  be  cf
//   | > c ----- f < |      abed      1   1   0
//   b ------------- e      acfd      1   0   1     (the two triangles cross none of them)
//
// The columns of ad and be become pivots, and that of cf reduces to zero against them. That is an
// odd number of dominoes, with F empty and a weight of 0, so the violation is 1. Crossing one of
// the three changes sides, which gives the handle H = {a, b, c}. The inequality says that a tour
// which takes all three edges must leave H a fourth time.
//
// A cut that parts cities which lie close together is dodged at almost no cost. So the search also
// runs on a coarse view of the flow, in which sets with a dear subtour constraint are single
// cities. With directed costs each place is one as well, and so the two directions are summed.
class Separation {
 public:
  Separation(Context& context, std::uint64_t seed)
      : choice(context, ~seed),
        context_(context),
        random_(seed),
        coefficients_(context.problem.size()) {}

  // Appends new cuts to the node. `around` is read only if `choice` wants features.
  // The elimination grows with the square of the cities, so many are taken a region at a time.
  void add_cuts(Node& node, std::span<const float> flow, const CityFeatures& around);
  // Appends violated subtour constraints.
  void add_subtours(Node& node, std::span<const float> flow);

  CutChoice choice;

 private:
  struct Column {
    float rank, weight;
    int edge;    // in the support; -1 for a domino of larger sets
    int domino;  // in pairs_; -1 for an edge of F
  };
  struct Candidate {
    float score, violation;
    int column, combination;  // the latter in combinations_
  };
  void add_from_support(Node& node, std::span<const float> flow, const CityFeatures& around);
  std::vector<int> coarse_leaders(const Node& node);
  Dominoes::Limits domino_limits(Method method);
  void list_columns(Method method);
  void add_column(Column column, std::uint64_t signature);
  void eliminate();
  void consider(int column, const std::uint64_t* combination);
  template <class Visit>
  void for_each_column(const Candidate& candidate, Visit visit) const;
  void describe(CutChoice::Offer& offer, const CityFeatures& around, float gap);
  std::shared_ptr<Inequality> assemble(const Candidate& candidate);

  Context& context_;
  const Tuning& tuning_ = context_.options.tuning;
  Random random_;
  double least_violation_ = 0;
  Coefficients coefficients_;
  SupportGraph support_;
  Dominoes dominoes_{tuning_};
  std::vector<Dominoes::Pair> pairs_;
  std::vector<Column> columns_;
  std::vector<std::pair<std::uint64_t, int>> seen_;  // open addressing: signature to column
  std::vector<Candidate> candidates_;
  std::vector<CutChoice::Offer> offers_;
  std::unordered_set<std::uint64_t> fingerprints_;  // of the node's cuts
  std::vector<int> pivot_column_;
  std::vector<std::uint64_t> pivots_, row_, odd_, combinations_;
  std::vector<char> crosses_, side_, half_;
};

}  // namespace hk
