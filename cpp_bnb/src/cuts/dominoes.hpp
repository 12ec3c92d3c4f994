#pragma once

#include "cuts/support_graph.hpp"
#include "state/tuning.hpp"

namespace hk {

// Finds nearly tight dominoes: it merges neighbouring sets of cities, tightest union first and
// with some noise, and pairs up the sets of the resulting hierarchy.
class Dominoes {
 public:
  struct Pair {
    int a, b;                 // sets; a city is the set of its own number
    float slack;              // x(delta(A + B)) + x(A:B) - 3
    int edge;                 // in the support: the one in A:B with the most flow
    std::uint64_t signature;  // of the edges A:B
  };

  struct Limits {
    double set_slack, domino_slack;  // the most of each
    double noise;                    // the most random slack that varies the order of merges
  };

  explicit Dominoes(const Tuning& tuning) : tuning_(tuning) {}

  void find(const SupportGraph& support, const Limits& limits, Random& random,
            std::vector<Pair>& found);
  // Starts afresh, with single cities only.
  void reset(const SupportGraph& support);

  int size(int set) const { return sets_[set].size; }
  void list_cities(int set, std::vector<int>& cities) const;
  // Adds the cycle vectors of the edges A:B to `sum`.
  void add_cycles(const SupportGraph& support, const Pair& pair, std::uint64_t* sum) const;

 private:
  struct Set {
    int size, left, right, parent;
    int border_begin, border_end;  // in borders_
    float slack;                   // |S| - 1 - x(E(S))
  };
  struct Merge {
    float priority, slack;
    int a, b;
    bool operator<(const Merge& other) const { return priority > other.priority; }
  };
  struct Contact {
    int stamp;
    float flow;
    int edge;
    std::uint64_t signature;
  };
  bool contains(int set, int city) const;
  void propose(int a, int b, float slack, Random& random);
  void merge(const Merge& step);
  void pair_newest(const SupportGraph& support, Random& random, std::vector<Pair>& found);

  const Tuning& tuning_;
  Limits limits_ = {};
  std::vector<Set> sets_;
  std::vector<Incidence> borders_;  // the edges that leave a set, with their outer cities
  std::vector<Merge> heap_;
  std::vector<Contact> contacts_;
  std::vector<int> touched_;
};

}  // namespace hk
