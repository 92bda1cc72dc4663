#pragma once

#include "host/solve/run_case.hpp"

namespace rohf::study {

/// What is kept of a member's run.
struct Outcome {
  enum class Status {
    ok,
    burns,   ///< its figures are those until then
    failed,  ///< it has no figures, and its first warning is the cause
  };

  std::size_t member = 0;  ///< an index
  Status status = Status::failed;
  std::vector<double> figures{};  ///< as in figures(); NaN for what it lacks
  std::vector<std::string> warnings{};
  Waveform curves{};  ///< a few samples of its current and of its hottest temperature, or of 0

  [[nodiscard]] std::string status_name() const;
  /// As one line of JSON, with every bit of its numbers.
  [[nodiscard]] std::string line() const;
  /// None if the line is damaged.
  static std::optional<Outcome> of_line(std::string_view line);
};

/// Runs the case that `read` gives. Whatever goes wrong is a part of the outcome, and only a run
/// that is interrupted has none.
std::optional<Outcome> run_member(std::size_t member,
                                  const std::function<std::shared_ptr<const RunPlan>()>& read,
                                  const RunOptions& options);

}  // namespace rohf::study
