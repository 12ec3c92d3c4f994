#include "tours/segment_tour.hpp"

#include <algorithm>
#include <cmath>

namespace hk {
namespace {

HK_VECTORISED void label(int* first, int slots, int segment) { std::fill_n(first, slots, segment); }

}  // namespace

void SegmentTour::load(Tour tour) {
  slots_ = std::move(tour);
  size_ = count(slots_);
  cities_.resize(size_);
  for (int slot = 0, previous = slots_.back(); slot < size_; previous = slots_[slot++]) {
    cities_[slots_[slot]] = {{previous, slots_[wrapped(slot + 1)]}, slot};
  }
  const int root = static_cast<int>(std::sqrt(size_)), parts = std::max(3, root / 4);
  most_segments_ = 32 + 2 * root;
  segment_at_.resize(size_);
  segments_.clear();
  for (int i = 0; i < parts; ++i) {
    const int low = i * size_ / parts, end = (i + 1) * size_ / parts;
    segments_.push_back({low, end - 1, low, true, {(i + parts - 1) % parts, (i + 1) % parts}, -1});
    label(&segment_at_[low], end - low, i);
  }
  journal_.clear();
}

Tour SegmentTour::cities() const {
  Tour tour(size_);
  auto next = tour.begin();
  for (int i = 0; next != tour.end(); i = segments_[i].beside[segments_[i].upwards]) {
    const auto low = slots_.begin() + segments_[i].low,
               end = slots_.begin() + segments_[i].high + 1;
    next = segments_[i].upwards ? std::copy(low, end, next) : std::reverse_copy(low, end, next);
  }
  return tour;
}

// Lets the tour go from one segment on to another.
inline void SegmentTour::link(int from, int to) {
  Segment &a = segments_[from], &b = segments_[to];
  const int exit = slots_[a.upwards ? a.high : a.low], entry = slots_[b.upwards ? b.low : b.high];
  a.beside[a.upwards] = to;
  b.beside[!b.upwards] = from;
  cities_[exit].beside[a.upwards] = entry;
  cities_[entry].beside[!b.upwards] = exit;
}

// The smaller part becomes the new segment.
inline void SegmentTour::split_after(int city) {
  const int parent = segment_of(city), added = count(segments_);
  Segment& kept = segments_[parent];
  const int last_low = cities_[city].slot - !kept.upwards;
  if (last_low < kept.low || last_low == kept.high) return;
  Segment part = kept;
  part.parent = parent;
  const bool high_part = kept.high - last_low <= last_low - kept.low;
  (high_part ? kept : part).high = last_low;
  (high_part ? part : kept).low = last_low + 1;
  const bool comes_second = high_part == kept.upwards;
  const Segment& first = comes_second ? kept : part;
  (comes_second ? part : kept).position = wrapped(first.position + first.high - first.low + 1);

  Segment& outer = segments_[kept.beside[high_part]];
  outer.beside[outer.upwards != comes_second] = added;
  kept.beside[high_part] = added;
  part.beside[!high_part] = parent;
  label(&segment_at_[part.low], part.high - part.low + 1, added);
  segments_.push_back(part);
}

inline void SegmentTour::join_newest() {
  const Segment part = segments_.back();
  segments_.pop_back();
  Segment& kept = segments_[part.parent];
  const bool high_part = part.low > kept.low, comes_second = high_part == kept.upwards;
  kept.low = std::min(kept.low, part.low);
  kept.high = std::max(kept.high, part.high);
  if (!comes_second) kept.position = part.position;
  kept.beside[high_part] = part.beside[high_part];
  Segment& outer = segments_[part.beside[high_part]];
  outer.beside[outer.upwards != comes_second] = part.parent;
  label(&segment_at_[part.low], part.high - part.low + 1, part.parent);
}

void SegmentTour::reverse(int first, int last) {
  const int before = segments_[first].beside[!segments_[first].upwards];
  const int after = segments_[last].beside[segments_[last].upwards];
  int position = segments_[first].position;
  for (int i = last; i != before;) {
    Segment& own = segments_[i];
    own.upwards = !own.upwards;
    own.position = position;
    position = wrapped(position + own.high - own.low + 1);
    i = own.beside[own.upwards];
  }
  link(before, last);
  link(first, after);
}

void SegmentTour::exchange(int a, int b, int c, int d) {
  if (after(a) != b) std::swap(a, c), std::swap(b, d);
  if (2 * (distance(position(b), position(d)) + 1) > size_) std::swap(a, d), std::swap(b, c);
  const int segments = count(segments_);
  split_after(a);
  split_after(d);
  journal_.push_back({segment_of(b), segment_of(d), segments});
  reverse(segment_of(b), segment_of(d));
}

void SegmentTour::undo_to(int mark) {
  for (; count(journal_) > mark; journal_.pop_back()) {
    reverse(journal_.back().last, journal_.back().first);
    while (count(segments_) > journal_.back().segments) join_newest();
  }
}

void SegmentTour::forget() {
  journal_.clear();
  if (count(segments_) > most_segments_) load(cities());
}

}  // namespace hk
