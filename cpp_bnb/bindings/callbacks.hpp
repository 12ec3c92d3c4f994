#pragma once

#include <atomic>

#include "bindings.hpp"
#include "state/hooks.hpp"

namespace hk::bindings {

// Runs Python callbacks for the search. The first exception ends it: Ctrl-C gracefully, any other
// to be raised once all threads are back.
class Callbacks {
 public:
  template <class Call>
  bool run(Call call) {
    if (failed_) return false;
    const py::gil_scoped_acquire held;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      return call();
    } catch (py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt) && !error_) error_ = std::current_exception();
      failed_ = true;
      return false;
    }
  }
  // Runs even after Ctrl-C, which still leaves a proof of the bound. Any exception is an error.
  template <class Call>
  void insist(Call call) {
    const py::gil_scoped_acquire held;
    try {
      if (!error_) call();
    } catch (py::error_already_set&) {
      error_ = std::current_exception();
      failed_ = true;
    }
  }
  auto poller(const py::object& poll) {
    return [this, &poll](const Progress& now) {
      return run([&] { return poll(now.seconds, now.upper, now.lower, now.nodes), true; });
    };
  }
  void raise_any() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::atomic<bool> failed_ = false;
  std::exception_ptr error_;
};

}  // namespace hk::bindings
