#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace hk {

enum class Status { kOptimal, kInfeasible, kAboveUpperBound, kTimeLimit, kNodeLimit, kInterrupted };

// The clock and the reason to stop, shared by all threads of a search.
class Control {
 public:
  // `poll` returns false to interrupt. Only the constructing thread calls it.
  explicit Control(double time_limit, std::function<bool()> poll = {})
      : time_limit_(time_limit), poll_(std::move(poll)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  Status reason() const { return reason_; }

  void stop(Status reason) {
    Status running = Status::kOptimal;
    reason_.compare_exchange_strong(running, reason);
  }

  // Costs a reading of the clock: call it every few microseconds at most.
  bool stopped() {
    if (reason_ != Status::kOptimal) return true;
    const double now = seconds();
    if (now >= time_limit_) stop(Status::kTimeLimit);
    if (poll_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
      next_poll_ = now + kPollInterval;
      if (!poll_()) stop(Status::kInterrupted);
    }
    return reason_ != Status::kOptimal;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr double kPollInterval = 0.04;

  const Clock::time_point start_ = Clock::now();
  const std::thread::id owner_ = std::this_thread::get_id();
  const double time_limit_;
  const std::function<bool()> poll_;
  double next_poll_ = kPollInterval;
  std::atomic<Status> reason_ = Status::kOptimal;
};

}  // namespace hk
