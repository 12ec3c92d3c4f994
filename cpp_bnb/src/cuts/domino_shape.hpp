#pragma once

#include "cuts/descent.hpp"
#include "cuts/places.hpp"
#include "state/cut.hpp"

namespace hk {

// A domino-parity inequality whose cities can be moved by a Descent.
class DominoShape {
 public:
  struct Place {
    std::uint64_t either = 0, in_a = 0;  // a bit per domino
    bool in_handle = false;
    bool operator==(const Place&) const = default;
  };

  DominoShape(const Tuning& tuning, const FlowGraph& flows, int cities)
      : bulk_(static_cast<float>(tuning.bulk_charge)), flows_(flows), places_(cities) {}

  void load(const Inequality& inequality);
  Inequality inequality() const;
  // By how much the flow's left side exceeds the right side.
  float slack() const;

  const std::vector<int>& cities() const { return places_.cities(); }
  const Place& place(int city) const { return places_[city]; }
  Move<Place> best_move(int city) const;
  void put(int city, const Place& place);

 private:
  bool allows(const Place& from, const Place& to) const;
  float left_side_at(int city, const Place& place) const;

  const float bulk_;
  const FlowGraph& flows_;
  Places<Place> places_;
  std::vector<std::array<int, 2>> sizes_;  // of each domino's B and A
};

}  // namespace hk
