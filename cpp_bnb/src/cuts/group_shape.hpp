#pragma once

#include "cuts/descent.hpp"
#include "cuts/packing_cut.hpp"
#include "cuts/places.hpp"

namespace hk {

// A local cut whose cities can be moved between its groups by a Descent. The weights stay, and so
// does the heaviest packing. With directed costs, a place's arrival and departure move together.
class GroupShape {
 public:
  static constexpr int kOutside = PathPacking::kMostVertices;
  struct Place {
    int group = kOutside;
    bool operator==(const Place&) const = default;
  };

  GroupShape(const Tuning& tuning, const FlowGraph& flows, const Problem& problem)
      : bulk_(static_cast<float>(tuning.bulk_charge)),
        problem_(problem),
        flows_(flows),
        places_(problem.size()) {}

  void load(const Inequality& inequality);
  Inequality inequality() const;
  // By how much the flow's left side exceeds the right side, over the largest weight.
  float slack() const;

  const std::vector<int>& cities() const { return places_.cities(); }
  const Place& place(int city) const { return places_[city]; }
  Move<Place> best_move(int city) const;
  void put(int city, const Place& place);

 private:
  using Table = std::array<std::array<float, kOutside + 1>, kOutside + 1>;
  int partner(int city) const;  // the city itself, with symmetric costs
  float left_side_at(int city, int group) const;

  const float bulk_;
  const Problem& problem_;
  const FlowGraph& flows_;
  Places<Place> places_;
  Packing packing_;
  Table steps_;  // the coefficient of a step from one group to another, if all groups pay tolls
  float right_side_ = 0;
  std::array<int, kOutside + 1> sizes_;
};

}  // namespace hk
