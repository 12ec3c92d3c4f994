#pragma once

#include "support/types.hpp"

namespace hk {

// A tour that changes by 2-opt exchanges and can take them back.
class ArrayTour {
 public:
  void load(const Tour& tour) {
    cities_ = tour;
    size_ = count(tour);
    position_.resize(size_);
    for (int i = 0; i < size_; ++i) position_[tour[i]] = i;
    journal_.clear();
  }
  const Tour& cities() const { return cities_; }
  int position(int city) const { return position_[city]; }

  int after(int city) const {
    return cities_[position_[city] + 1 == size_ ? 0 : position_[city] + 1];
  }
  int before(int city) const { return cities_[(position_[city] ? position_[city] : size_) - 1]; }
  int step(int city, bool forward) const { return forward ? after(city) : before(city); }
  // Whether b lies on the way from a to c, both included.
  bool between(int a, int b, int c, bool forward) const {
    if (!forward) std::swap(a, c);
    return distance(position_[a], position_[b]) <= distance(position_[a], position_[c]);
  }

  // Replaces (a, b) and (c, d) by (b, c) and (d, a). The cities come in the order a b ... d c.
  void exchange(int a, int b, int c, int d) {
    if (after(a) != b) std::swap(a, c), std::swap(b, d);
    int first = position_[b], length = distance(first, position_[d]) + 1;
    if (2 * length > size_) first = position_[c], length = size_ - length;
    journal_.push_back({first, length});
    reverse(first, length);
  }

  int mark() const { return count(journal_); }
  void undo_to(int mark) {
    for (; count(journal_) > mark; journal_.pop_back()) {
      reverse(journal_.back().first, journal_.back().length);
    }
  }
  void forget() { journal_.clear(); }

 private:
  struct Reversal {
    int first, length;
  };
  int distance(int from, int to) const { return to - from + (to < from ? size_ : 0); }
  void reverse(int first, int length) {
    int last = first + length - 1;
    if (last >= size_) last -= size_;
    for (int swaps = length / 2; swaps > 0; --swaps) {
      const int a = cities_[first], b = cities_[last];
      position_[cities_[first] = b] = first;
      position_[cities_[last] = a] = last;
      first = first + 1 == size_ ? 0 : first + 1;
      last = (last ? last : size_) - 1;
    }
  }

  int size_ = 0;
  Tour cities_;
  std::vector<int> position_;
  std::vector<Reversal> journal_;
};

}  // namespace hk
