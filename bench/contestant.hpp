#pragma once

#include <functional>
#include <memory>

#include "bench/plain.hpp"
#include "bench/workload.hpp"
#include "rohf/options.hpp"

namespace rohf::bench {

/// `step` and `trial` write each point's voltage and total power, the first in place and the second
/// with a commit. `batch` takes all of its steps in one pass, and adds up each point's energies.
enum class Mode { step, batch, trial };
inline constexpr std::array mode_names{"step", "batch", "trial"};

struct Setup {
  std::string workload = "operating";
  Mode mode = Mode::step;
  std::size_t points = std::size_t{1} << 22;
  int cells = 7;
  std::size_t steps = 4;  ///< in one timed run
  Options options;        ///< resolved
  bool resident = false;  ///< on a GPU: whether single steps' inputs and outputs stay there

  [[nodiscard]] bool is_magnetized() const { return workload == "magnetized"; }
  /// What a point-step must read and write, whatever a program really moves.
  [[nodiscard]] double bytes_per_point_step() const;
};

/// By a GPU's events, or by the host's clock.
double seconds_of(Backend backend, const std::function<void()>& work);

/// Something to time.
class Contestant {
public:
  /// How many points an answer covers, at most.
  static constexpr std::size_t checked_points = 2048;

  Contestant() = default;
  Contestant(const Contestant&) = delete;
  Contestant& operator=(const Contestant&) = delete;
  virtual ~Contestant() = default;

  /// Runs once, and returns the point-steps, or for the triad the bytes, a second.
  virtual double run() = 0;
  /// Of a run from the initial state: each point's energy, or its last voltage, then its last
  /// power.
  virtual std::vector<double> answer() = 0;
};

std::unique_ptr<Contestant> make_engine_contestant(const Setup& setup);
std::unique_ptr<Contestant> make_plain_contestant(const Setup& setup, plain::Root root);
/// STREAM's triad, counted as STREAM counts it: 24 bytes an element.
std::unique_ptr<Contestant> make_triad(const Options& options, std::size_t elements);

/// The contestant's largest error against the plain model, over the largest value of its kind.
double error_against_plain(Contestant& contestant, Setup setup);

}  // namespace rohf::bench
