#pragma once

#include <algorithm>
#include <bit>

#include "support/types.hpp"

namespace hk::windows {

using Time = std::int64_t;  // in ticks
using Work = std::int64_t;  // about a nanosecond, but counted, so that one thread is deterministic
using Word = std::uint64_t;

inline constexpr Time kNever = Time{1} << 61;

// A value for each ordered pair of stops.
template <class T>
struct Square {
  Square(int stops = 0, T value = {}) : size(stops), cells(stops * stops, value) {}
  T* operator[](int row) { return cells.data() + row * size; }
  const T* operator[](int row) const { return cells.data() + row * size; }

  int size;
  std::vector<T> cells;
};

// Most sets have a word or two, for which setting up a vector loop would cost more than the work.
template <class Visit>
inline void for_each_word(int words, Visit visit) {
  visit(0);
  if (words == 1) return;
  visit(1);
  if (words == 2) return;
  for (int w = 2; w < words; ++w) visit(w);
}

// A list of sets of stops, each a row of bits.
class StopSets {
 public:
  explicit StopSets(int stops = 0, std::size_t rows = 0)
      : words_((stops + 63) / 64), bits_(rows * words_) {}

  int words() const { return words_; }
  Word* operator[](std::size_t row) { return bits_.data() + row * words_; }
  const Word* operator[](std::size_t row) const { return bits_.data() + row * words_; }
  void clear() { bits_.clear(); }
  // `set` must not be a row of this list.
  void append(const Word* set) {
    for (int w = 0; w < words_; ++w) bits_.push_back(set[w]);
  }
  int count(std::size_t row) const {
    int members = 0;
    for (int w = 0; w < words_; ++w) members += std::popcount((*this)[row][w]);
    return members;
  }

 private:
  int words_;
  std::vector<Word> bits_;
};

inline bool has(const Word* set, int stop) { return (set[stop >> 6] >> (stop & 63)) & 1; }
inline void add(Word* set, int stop) { set[stop >> 6] |= Word{1} << (stop & 63); }

inline void unite(Word* set, const Word* other, int words) {
  for_each_word(words, [&](int w) { set[w] |= other[w]; });
}

inline void intersect(Word* set, const Word* other, int words) {
  for_each_word(words, [&](int w) { set[w] &= other[w]; });
}

inline bool meet(const Word* set, const Word* other, int words) {
  Word common = 0;
  for_each_word(words, [&](int w) { common |= set[w] & other[w]; });
  return common != 0;
}

inline bool is_subset(const Word* part, const Word* whole, int words) {
  Word outside = 0;
  for_each_word(words, [&](int w) { outside |= part[w] & ~whole[w]; });
  return outside == 0;
}

template <class Visit>
void for_each_stop(const Word* set, int words, Visit visit) {
  for (int w = 0; w < words; ++w) {
    for (Word bits = set[w]; bits; bits &= bits - 1) visit(64 * w + std::countr_zero(bits));
  }
}

}  // namespace hk::windows
