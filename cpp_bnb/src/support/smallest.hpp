#pragma once

#include <array>
#include <limits>

namespace hk {

// The few items with the smallest values among those offered, in rising order.
template <class Value>
class Smallest {
 public:
  struct Entry {
    Value value;
    int item;
  };
  explicit Smallest(int capacity) : capacity_(capacity) {}  // 1 to 16

  Value cutoff() const { return cutoff_; }
  void offer(Value value, int item) {
    if (!(value < cutoff_)) return;
    int i = size_ < capacity_ ? size_++ : size_ - 1;
    for (; i > 0 && value < entries_[i - 1].value; --i) entries_[i] = entries_[i - 1];
    entries_[i] = {value, item};
    if (size_ == capacity_) cutoff_ = entries_[size_ - 1].value;
  }
  const Entry* begin() const { return entries_.data(); }
  const Entry* end() const { return entries_.data() + size_; }

 private:
  std::array<Entry, 16> entries_;
  int capacity_, size_ = 0;
  Value cutoff_ = std::numeric_limits<Value>::max();
};

}  // namespace hk
