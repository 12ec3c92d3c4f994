#pragma once

#include "cut_choice.hpp"
#include "dominoes.hpp"
#include "surroundings.hpp"

namespace hk {

// Finds domino-parity inequalities that a flow violates. One is violated when an odd number of
// dominoes and some edges F add up to a cut, and the dominoes' slacks and x(F) total under 1.
// That is a light solution of a linear system modulo 2, and Gaussian elimination on the columns
// in order of weight finds many of them at once. Single-edge dominoes alone give blossoms.
class Separation {
 public:
  Separation(Context& context, std::uint64_t seed)
      : choice(context, ~seed),
        context_(context),
        random_(seed),
        coefficients_(context.problem.size()) {}

  // Appends at most `most` new cuts to the node. `around` is read only if `choice` wants features.
  void add_cuts(Node& node, std::span<const float> flow, const Surroundings& around, int most);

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
  void list_columns();
  void add_column(Column column, std::uint64_t signature);
  void eliminate();
  void consider(int column, const std::uint64_t* combination);
  template <class Visit>
  void for_each_column(const Candidate& candidate, Visit visit) const;
  void describe(CutChoice::Offer& offer, const Surroundings& around, float gap);
  std::shared_ptr<Inequality> assemble(const Candidate& candidate);

  Context& context_;
  Random random_;
  Coefficients coefficients_;
  Support support_;
  Dominoes dominoes_;
  std::vector<Dominoes::Pair> pairs_;
  std::vector<Column> columns_;
  std::vector<std::pair<std::uint64_t, int>> seen_;  // open addressing: signature to column
  std::vector<Candidate> candidates_;
  std::vector<CutChoice::Offer> offers_;
  std::vector<int> pivot_column_;
  std::vector<std::uint64_t> pivots_, row_, odd_, combinations_;
  std::vector<char> crosses_, side_, half_;
};

}  // namespace hk
