#pragma once

#include "windows/tightening.hpp"

namespace hk::windows {

// What is worth telling apart when states are split. It follows the faults of the recent light
// walks. Splits that were made stay in the graph, so old faults may be forgotten.
class Memory {
 public:
  // Each stop starts out remembering its nearest rivals.
  explicit Memory(const TightDay& tight);

  // Where these walks serve a stop that is blocked, the stops on the way learn to remember it.
  void learn(const std::vector<Tour>& walks);

  StopSets remembered;  // at each stop

 private:
  const TightDay& tight_;
  Square<float> faults_;  // how often a walk passed one stop between two faulty visits of another
  int reach_;             // the longest way over which a stop is remembered
};

}  // namespace hk::windows
