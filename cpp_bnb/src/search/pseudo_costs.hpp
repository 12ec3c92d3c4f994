#pragma once

#include <array>
#include <mutex>
#include <unordered_map>

#include "support/types.hpp"

namespace hk {

// What branching on each edge has gained so far, per unit of flow moved. Shared between threads.
class PseudoCosts {
 public:
  struct Record {
    std::array<double, 2> rate = {0, 0};  // when forbidden, when mandatory
    int samples = 0;
  };

  void add(Edge edge, std::array<double, 2> rate) {
    const std::lock_guard lock(mutex_);
    update(records_[key(edge)], rate, kMemory);
    update(overall_, rate, 100 * kMemory);
  }
  // For an edge without samples, the rates are the mean of all edges.
  Record operator[](Edge edge) const {
    const std::lock_guard lock(mutex_);
    const auto found = records_.find(key(edge));
    return found == records_.end() ? Record{overall_.rate, 0} : found->second;
  }

 private:
  static constexpr int kMemory = 6;
  static std::int64_t key(Edge edge) { return (std::int64_t{edge.u} << 32) | edge.v; }
  static void update(Record& record, std::array<double, 2> rate, int memory) {
    const int weight = std::min(++record.samples, memory);
    for (const int side : {0, 1}) record.rate[side] += (rate[side] - record.rate[side]) / weight;
  }

  mutable std::mutex mutex_;
  std::unordered_map<std::int64_t, Record> records_;
  Record overall_;
};

}  // namespace hk
