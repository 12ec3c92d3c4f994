#pragma once

#include <span>

#include "support/types.hpp"

namespace hk {

// A soft 2-matching on each city's few links: potentials under which two of its links are in use,
// with no regard for subtours. They are a cheap first guess at the Held-Karp multipliers.
class SoftMatching {
 public:
  struct Link {
    int peer;
    double length;  // infinite for a missing link, minus infinity for a mandatory one
  };

  // Each city has the same number of `links`, and a `reach`: the scale of its lengths.
  SoftMatching(std::span<const Link> links, std::span<const double> reach);

  // One step towards balance. `softness`, in reaches, is how far from 0 a link is partly in use.
  void relax(double softness);

  double potential(int city) const { return potential_[city]; }
  double reduced_length(int link) const;  // in reaches
  double use(int link, double softness) const;

 private:
  const std::span<const Link> links_;
  const std::span<const double> reach_;
  const int per_city_;
  std::vector<double> potential_;
};

}  // namespace hk
