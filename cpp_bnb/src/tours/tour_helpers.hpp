#pragma once

#include <future>

#include "tours/primal.hpp"

namespace hk {

// The search's other threads, which look for tours while the first takes the root down to a node.
class TourHelpers {
 public:
  explicit TourHelpers(Context& context) : context_(context) {}
  ~TourHelpers() { dismissed_ = true; }

  // Hands them what `leader` knows. The first call starts them.
  void brief(const Primal& leader);
  // Waits for them, and rethrows what they threw.
  void dismiss();

 private:
  void work(int index);

  Context& context_;
  std::mutex mutex_;
  std::shared_ptr<const Primal::Leads> leads_;
  std::atomic<bool> dismissed_ = false;
  std::vector<std::future<void>> threads_;  // last, so that they end before the rest goes
};

}  // namespace hk
