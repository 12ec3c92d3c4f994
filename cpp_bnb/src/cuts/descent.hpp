#pragma once

#include <algorithm>
#include <utility>

#include "cuts/flow_graph.hpp"
#include "state/tuning.hpp"
#include "support/random.hpp"

namespace hk {

// Where a city could go in a shape, and what that adds to the shape's slack.
template <class Place>
struct Move {
  Place place = {};
  float change = 1e9;  // if it can go nowhere
};

// Lowers the slack of an inequality by moving cities between its sets, one at a time.
//
// Many moves change nothing, such as those along a path of whole edges, and a gain may lie behind
// several. So a pass always takes the best move, even if it loses a little, moves no city twice,
// and finally goes back to the best state that it met (after Fiduccia and Mattheyses, 1982).
//
// A Shape lists its `cities`, tells a city's `place` and its `best_move`, and can `put` it
// anywhere.
class Descent {
 public:
  Descent(const Tuning& tuning, const FlowGraph& flows, Random& random, int cities)
      : tuning_(tuning), flows_(flows), random_(random), moved_in_(cities), listed_in_(cities) {}

  template <class Shape>
  void run(Shape& shape) {
    constexpr float kWorthAnother = 0.02f;
    if (pass(shape) > kWorthAnother) pass(shape);
  }
  std::int64_t work() const { return work_; }

 private:
  static constexpr float kNoise = 0.03f;  // varies the order of moves that are about as good
  struct Entry {
    float rank, change;
    int city;
    bool operator<(const Entry& other) const { return rank > other.rank; }
  };

  template <class Shape>
  void offer(const Shape& shape, int city, float head_start) {
    if (moved_in_[city] == pass_) return;
    work_ += 40;
    const float change = shape.best_move(city).change;
    if (change > tuning_.most_loss) return;
    const float noise = kNoise * static_cast<float>(random_.uniform());
    heap_.push_back({change + noise - head_start, change, city});
    std::push_heap(heap_.begin(), heap_.end());
  }

  // The cities that have a neighbour in another place.
  template <class Shape>
  void offer_borders(const Shape& shape) {
    const auto offer_once = [&](int city) {
      if (std::exchange(listed_in_[city], pass_) != pass_) offer(shape, city, 0);
    };
    for (const int city : shape.cities()) {
      for (const auto [other, flow] : flows_[city]) {
        if (flow > FlowGraph::kFaint && shape.place(other) != shape.place(city))
          offer_once(city), offer_once(other);
      }
    }
  }

  // Returns the gain.
  template <class Shape>
  float pass(Shape& shape) {
    ++pass_;
    heap_.clear();
    offer_borders(shape);
    std::vector<std::pair<int, typename Shape::Place>> since_best;
    float total = 0, best = 0;
    while (!heap_.empty() && count(since_best) < tuning_.vain_moves) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Entry entry = heap_.back();
      heap_.pop_back();
      if (moved_in_[entry.city] == pass_) continue;
      const auto [place, change] = shape.best_move(entry.city);
      work_ += 40;
      const bool is_outdated = change > entry.change + 0.01f;
      if (is_outdated || total + change > best + tuning_.most_loss) continue;
      since_best.push_back({entry.city, shape.place(entry.city)});
      shape.put(entry.city, place);
      moved_in_[entry.city] = pass_;
      total += change;
      if (total < best - 1e-3f) best = total, since_best.clear();
      // The neighbours go first, so that a path is followed to its end.
      for (const auto [other, flow] : flows_[entry.city]) {
        if (flow > FlowGraph::kFaint) offer(shape, other, kNoise);
      }
    }
    for (; !since_best.empty(); since_best.pop_back())
      shape.put(since_best.back().first, since_best.back().second);
    return -best;
  }

  const Tuning& tuning_;
  const FlowGraph& flows_;
  Random& random_;
  std::int64_t work_ = 0, pass_ = 0;
  std::vector<std::int64_t> moved_in_, listed_in_;  // the last such pass of each city
  std::vector<Entry> heap_;
};

}  // namespace hk
