#pragma once

#include <numeric>
#include <vector>

namespace hk {

class UnionFind {
 public:
  explicit UnionFind(int size = 0) { reset(size); }
  void reset(int size) {
    parent_.resize(size);
    std::iota(parent_.begin(), parent_.end(), 0);
  }
  int find(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }
  // The root of `keeper` stays the root. False if the two were joined already.
  bool join(int item, int keeper) {
    item = find(item);
    keeper = find(keeper);
    parent_[item] = keeper;
    return item != keeper;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace hk
