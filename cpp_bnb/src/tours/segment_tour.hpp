#pragma once

#include <array>

#include "support/types.hpp"

namespace hk {

// A tour that changes by 2-opt exchanges and can take them back, each in about sqrt(n) steps.
//
// The cities lie in an array that the exchanges leave alone. The tour runs through segments of that
// array, each upwards or downwards. An exchange splits segments at its ends and turns those between
// them around. Once there are too many segments, the array is laid out afresh.
class SegmentTour {
 public:
  void load(Tour tour);
  Tour cities() const;

  int step(int city, bool forward) const {
    const City& own = cities_[city];
    return own.beside[segments_[segment_at_[own.slot]].upwards == forward];
  }
  int after(int city) const { return step(city, true); }
  int before(int city) const { return step(city, false); }
  bool adjacent(int a, int b) const {
    return cities_[a].beside[0] == b || cities_[a].beside[1] == b;
  }
  int position(int city) const {
    const int slot = cities_[city].slot;
    const Segment& own = segments_[segment_at_[slot]];
    return wrapped(own.position + (own.upwards ? slot - own.low : own.high - slot));
  }
  // A stretch of the tour, with both its ends.
  struct Way {
    int first, length;
  };
  Way way(int from, int to, bool forward) const {
    const int first = position(forward ? from : to);
    return {first, distance(first, position(forward ? to : from))};
  }
  bool lies_on(int city, Way way) const {
    return distance(way.first, position(city)) <= way.length;
  }

  // Replaces (a, b) and (c, d) by (b, c) and (d, a). The cities come in the order a b ... d c.
  void exchange(int a, int b, int c, int d);

  int mark() const { return count(journal_); }
  void undo_to(int mark);
  // Makes the exchanges so far final.
  void forget();

 private:
  // Each `beside` holds the neighbour past the low end, then the one past the high end.
  struct City {
    std::array<int, 2> beside;
    int slot;
  };
  struct Segment {
    int low, high;  // slots, both included
    int position;   // in the tour, of the city at which the segment is entered
    bool upwards;
    std::array<int, 2> beside;
    int parent;  // the segment that it was split from
  };
  struct Reversal {
    int first, last;  // segments
    int segments;     // how many there were before
  };
  int wrapped(int position) const { return position < size_ ? position : position - size_; }
  int distance(int from, int to) const { return to - from + (to < from ? size_ : 0); }
  int segment_of(int city) const { return segment_at_[cities_[city].slot]; }
  void link(int from, int to);
  void split_after(int city);
  void join_newest();
  void reverse(int first, int last);

  int size_ = 0, most_segments_ = 0;
  Tour slots_;
  std::vector<City> cities_;
  std::vector<int> segment_at_;
  std::vector<Segment> segments_;
  std::vector<Reversal> journal_;
};

}  // namespace hk
