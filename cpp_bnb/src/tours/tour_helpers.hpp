#pragma once

#include <future>

#include "tours/primal.hpp"

namespace hk {

// The search's other threads, which look for tours while one works on the root.
class TourHelpers {
 public:
  // Each keeps a population of its own, so there are at most `most`.
  TourHelpers(Context& context, int most) : context_(context), most_(most) {}
  ~TourHelpers() { dismissed_ = true; }

  // Hands them what `leader` knows. The first call starts them.
  void brief(const Primal& leader);
  // Waits for them, and rethrows what they threw.
  void dismiss();

 private:
  void work(int index);

  Context& context_;
  const int most_;
  std::mutex mutex_;
  std::shared_ptr<const Primal::Leads> leads_;
  std::atomic<bool> dismissed_ = false;
  std::vector<std::future<void>> threads_;  // last, so that they end before the rest goes
};

}  // namespace hk
