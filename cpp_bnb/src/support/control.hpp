#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <thread>

namespace hk {

// Why a search ends before it is complete.
enum class Stop { kTimeLimit, kNodeLimit, kMemoryLimit, kInterrupted };

// The clock and the reason to stop, shared by all threads of a search.
class Control {
 public:
  // `poll` returns false to interrupt. Only the constructing thread calls it.
  explicit Control(double time_limit, std::function<bool()> poll = {})
      : time_limit_(time_limit), poll_(std::move(poll)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  // Nothing while the search runs.
  std::optional<Stop> reason() const {
    const int reason = reason_;
    return reason == kRunning ? std::nullopt : std::optional(static_cast<Stop>(reason));
  }

  // The first reason counts.
  void stop(Stop reason) {
    int running = kRunning;
    reason_.compare_exchange_strong(running, static_cast<int>(reason));
  }

  // Costs a reading of the clock: call it every few microseconds at most.
  bool stopped() {
    if (reason_ != kRunning) return true;
    const double now = seconds();
    if (now >= time_limit_) stop(Stop::kTimeLimit);
    if (poll_ && std::this_thread::get_id() == owner_ && now >= next_poll_) {
      next_poll_ = now + kPollInterval;
      if (!poll_()) stop(Stop::kInterrupted);
    }
    return reason_ != kRunning;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kRunning = -1;
  static constexpr double kPollInterval = 0.04;

  const Clock::time_point start_ = Clock::now();
  const std::thread::id owner_ = std::this_thread::get_id();
  const double time_limit_;
  const std::function<bool()> poll_;
  double next_poll_ = kPollInterval;
  std::atomic<int> reason_ = kRunning;
};

}  // namespace hk
