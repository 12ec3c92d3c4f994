#pragma once

#include <mutex>
#include <vector>

#include "state/choices.hpp"

namespace hk {

// Keeps the search's choices with their outcomes, to train a Policy on.
class Recorder {
 public:
  static constexpr int kColumns = kChoiceFeatures + 2;

  void add(Choice choice, const Features& features, Outcome outcome) {
    const std::lock_guard lock(mutex_);
    std::vector<float>& rows = rows_[static_cast<int>(choice)];
    rows.insert(rows.end(), features.begin(), features.end());
    rows.insert(rows.end(), outcome.begin(), outcome.end());
  }
  // Once the search is over.
  const std::vector<float>& rows(Choice choice) const { return rows_[static_cast<int>(choice)]; }

 private:
  std::mutex mutex_;
  std::array<std::vector<float>, kChoices> rows_;
};

}  // namespace hk
