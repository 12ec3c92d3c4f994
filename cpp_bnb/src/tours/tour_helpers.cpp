#include "tours/tour_helpers.hpp"

namespace hk {

void TourHelpers::brief(const Primal& leader) {
  const int helpers = std::min(context_.options.threads - 1, most_);
  if (helpers == 0) return;
  auto leads = std::make_shared<const Primal::Leads>(leader.leads());
  const std::lock_guard lock(mutex_);
  leads_ = std::move(leads);
  while (count(threads_) < helpers) {
    threads_.push_back(std::async(std::launch::async, &TourHelpers::work, this, count(threads_)));
  }
}

void TourHelpers::work(int index) {
  Primal primal(context_, scramble(~context_.options.seed + index));
  std::shared_ptr<const Primal::Leads> known;
  while (!dismissed_ && !context_.control.stopped()) {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const Primal::Leads> latest = leads_;
    lock.unlock();
    if (latest != known) primal.take_leads(*(known = latest));
    primal.explore(primal.work() + 1);
  }
}

void TourHelpers::dismiss() {
  dismissed_ = true;
  for (std::future<void>& thread : threads_) thread.get();
  threads_.clear();
}

}  // namespace hk
