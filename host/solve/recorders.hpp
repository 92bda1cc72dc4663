#pragma once

#include <chrono>

#include "host/solve/run_case.hpp"
#include "host/write/checkpoint.hpp"

namespace rohf {

/// Says what is about to be computed, and from where.
void announce(const Driver& driver, const std::vector<std::string>& warnings,
              const RunOptions& options);

/// Shows a run's progress, has its checkpoints written when they are due, and stops it when asked.
class Supervisor final : public Recorder {
public:
  Supervisor(const Driver& driver, const RunOptions& options, std::function<void()> save)
      : options_(options),
        save_(std::move(save)),
        first_row_(std::max<std::size_t>(driver.rows_done(), 1)) {}

  void record(Driver& driver) override;

  /// Since it was made.
  [[nodiscard]] double seconds() const { return seconds_since(started_); }
  [[nodiscard]] std::size_t steps() const { return steps_; }

private:
  using Clock = std::chrono::steady_clock;
  static double seconds_since(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }

  const RunOptions& options_;
  std::function<void()> save_;
  std::size_t first_row_, steps_ = 0;
  Clock::time_point started_ = Clock::now(), saved_ = started_;
};

}  // namespace rohf
