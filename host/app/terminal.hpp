#pragma once

#include <chrono>
#include <csignal>
#include <string_view>

namespace rohf::app {

/// To standard output. Throws if it cannot be written.
void print(std::string_view text);
/// A line on standard error.
void tell(std::string_view line);

/// A bar with the time left, on standard error if that is a terminal.
class ProgressBar {
public:
  /// `noun` is what it counts.
  explicit ProgressBar(std::string_view noun = "step") : noun_(noun) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  void show(std::size_t done, std::size_t total);
  void clear();

private:
  using Clock = std::chrono::steady_clock;
  std::string_view noun_;
  bool visible_ = false;
  std::size_t first_done_ = 0;
  Clock::time_point started_, drawn_;
};

/// While it lives, the first SIGINT or SIGTERM is only noted. A second one ends the process.
class SignalWatch {
public:
  SignalWatch();
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch();

  static bool interrupted();

private:
  struct sigaction previous_interrupt_ {
  }, previous_terminate_{};
};

}  // namespace rohf::app
