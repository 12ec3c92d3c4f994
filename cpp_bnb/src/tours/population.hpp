#pragma once

#include "state/context.hpp"
#include "tours/edge_assembly.hpp"

namespace hk {

// Tours that improve by crossing each other. Each gives way to one of its own children: the one
// that gains most for the variety that it costs, measured as the entropy of the edges in use. So
// good edges spread slowly, and the tours converge on a far better one than any of them was.
class Population {
 public:
  Population(Context& context, std::uint64_t seed)
      : context_(context), random_(seed), crossover_(context.problem, random_.next()) {}

  int size() const { return count(members_); }
  // Ignores a tour that breaks a constraint.
  void add(const Tour& tour);
  void clear();
  void set_candidates(const Candidates& candidates) { crossover_.set_candidates(candidates); }

  // One generation. False once further ones promise nothing.
  bool breed();
  Tour best() const;
  std::int64_t work() const { return crossover_.work(); }

 private:
  struct Member {
    Links links;
    double length;
  };
  struct Usage {
    int city, tours;
  };
  int& usage(Edge edge);
  double count_in(const Offspring& child, int sign);
  double improve(Member& member, const Member& mate);

  Context& context_;
  Random random_;
  EdgeAssembly crossover_;
  std::vector<Member> members_;
  std::vector<std::vector<Usage>> usage_;  // at an edge's lower city
  std::vector<double> entropy_;            // of an edge, by the number of tours that use it
  int vain_generations_ = 0;
};

}  // namespace hk
