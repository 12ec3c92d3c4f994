#pragma once

#include "cuts/descent.hpp"
#include "cuts/places.hpp"
#include "state/cut.hpp"

namespace hk {

// A Star whose cities can be moved by a Descent, and which can gain and lose handles.
class StarShape {
 public:
  static constexpr int kNoTooth = -1;
  struct Place {
    int level = 0, tooth = kNoTooth;
    bool operator==(const Place&) const = default;
  };
  // All that it takes to come back to a shape.
  struct Snapshot {
    std::vector<std::pair<int, Place>> places;
    int teeth, height;
  };

  StarShape(const Tuning& tuning, const FlowGraph& flows, int cities)
      : bulk_(static_cast<float>(tuning.bulk_charge)), flows_(flows), places_(cities) {}

  // Takes a star, or dominoes as the teeth of a star with one handle. False if they make none.
  bool load(const Inequality& inequality);
  Inequality inequality() const;
  void save(Snapshot& snapshot) const;
  void restore(const Snapshot& snapshot);

  int height() const { return height_; }
  // By how much the flow's left side falls short of the right side. A violation is divided by the
  // teeth's mean weight, so that merely doubling a star gains nothing.
  float depth() const;
  // What the teeth add to the slack. Only that can be saved by a further handle.
  float slack_of_teeth() const;

  // Adds a handle inside all others or outside them, and lengthens the teeth that need it.
  void add_handle(bool is_inner);
  // Drops handles while that lowers the slack.
  void drop_idle_handles();

  const std::vector<int>& cities() const { return places_.cities(); }
  const Place& place(int city) const { return places_[city]; }
  Move<Place> best_move(int city) const;
  void put(int city, const Place& place);

 private:
  struct Span {
    std::uint64_t levels = 0;  // a bit for each that the tooth has a city on
    float slack = -2;          // x(delta(tooth)) - 2
    std::array<int, Star::kMaxHeight + 1> sizes = {};
  };
  void recount();
  void shift_levels(int lowest, int by);
  int idlest_handle() const;
  float flow_to_tooth(int city, int tooth) const;
  void advance_tooth(int tooth, int end, int next);

  const float bulk_;
  const FlowGraph& flows_;
  Places<Place> places_;
  std::vector<Span> teeth_;
  int height_ = 0;
};

}  // namespace hk
