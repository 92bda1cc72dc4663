#pragma once

#include <deque>

#include "host/base/carried.hpp"
#include "host/base/ranks.hpp"
#include "host/engine/point_array.hpp"
#include "host/magnet/series.hpp"
#include "host/run/heat_results.hpp"
#include "host/run/metal_results.hpp"
#include "host/run/run_plan.hpp"

namespace rohf {

/// Where and when a run came closest to Ic.
struct Loads {
  struct Moment {
    double before = 0, time = 0;  ///< s: the step's start and end
    double load = -1;
    std::size_t point = 0;
  };
  Moment initial, peak;
  std::optional<Moment> first_above;

  /// Of a series with a row a step.
  Loads(const Series& steps, std::span<const double> times);
};

/// Takes one rank's part of a case through time. Every call that is not a plain accessor involves
/// all of the ranks.
class Driver {
public:
  using Take = std::function<void(std::size_t first, std::span<const double>)>;
  using Give = std::function<void(std::size_t first, std::span<double>)>;

  Driver(const RunPlan& run, const Ranks& ranks) : run_(run), ranks_(ranks) {}
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  virtual ~Driver() = default;

  /// Reaches the initial state, or else takes about a second's worth of steps. It stops at each
  /// snapshot, and after each multiple of `every` steps.
  virtual void advance(std::size_t every) = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  /// The time that it has reached, s.
  [[nodiscard]] virtual double time() const = 0;
  /// How many steps the run has in all; an estimate, if it chooses them as it goes.
  [[nodiscard]] virtual std::size_t steps_in_all() const = 0;
  /// On rank 0: the rows that the results have.
  [[nodiscard]] virtual Series samples() const = 0;

  [[nodiscard]] virtual Loads loads() const = 0;
  /// On rank 0: FieldErrors for each of those rows, if the case wants them.
  [[nodiscard]] virtual std::vector<double> field_errors() const = 0;
  [[nodiscard]] virtual std::optional<DischargeResults> discharge_results() const { return {}; }
  [[nodiscard]] virtual std::optional<HeatResults> heat_results() const { return {}; }
  [[nodiscard]] virtual std::optional<MetalResults> metal_results() const { return {}; }
  /// V, at the end of each turn; it has no times if they are not known.
  [[nodiscard]] virtual Waveform turn_potentials() const { return {}; }
  /// What its setting up has shown about the case.
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }

  /// This rank's engine. Null if it has no points, which rank 0 always has.
  [[nodiscard]] virtual const Engine* engine() const = 0;
  /// Where a point of the coil is in that engine, or -1.
  [[nodiscard]] virtual std::int64_t local_index(std::size_t point) const = 0;
  /// What a checkpoint keeps of the points: "state", "energy", and any others.
  [[nodiscard]] virtual std::vector<PointArray> kept() = 0;
  /// Each point's total power (W/m) in the step to a snapshot.
  [[nodiscard]] virtual PointArray power() = 0;
  [[nodiscard]] virtual std::vector<Carried> carried() = 0;
  /// Goes on after this many rows, once all that a checkpoint keeps has been put back.
  virtual void resume(std::size_t rows) { rows_done_ = rows; }

  [[nodiscard]] const RunPlan& run() const { return run_; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  /// With the initial state, one more than the steps.
  [[nodiscard]] std::size_t rows_done() const { return rows_done_; }
  /// On rank 0: a row for each of those.
  [[nodiscard]] virtual Series& series() = 0;
  /// The one of kept() that has this name, if any.
  [[nodiscard]] std::optional<PointArray> array(std::string_view name);

  /// Brings an array to rank 0, a piece at a time and in the coil's order.
  void collect(const PointArray& array, const Take& take) const;
  /// Fills this rank's part of an array from pieces in the coil's order. It involves no other rank.
  void distribute(const PointArray& array, const Give& give) const;

protected:
  /// The options of an engine for this case.
  [[nodiscard]] Options for_case(Options options) const;
  /// The width of its state, on every rank.
  [[nodiscard]] std::size_t state_width() const;

  const RunPlan& run_;
  const Ranks& ranks_;
  std::size_t rows_done_ = 0;
};

/// Takes what it wants from a driver as that goes.
class Recorder {
public:
  Recorder() = default;
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  virtual ~Recorder() = default;

  /// Called on every rank after each advance.
  virtual void record(Driver& driver) = 0;
};

/// Advances to the end, and calls the recorders in order at each stop.
void drive(Driver& driver, std::size_t every, std::span<Recorder* const> recorders);

/// Keeps each point's energies, its power, and any moment and temperature at the case's snapshots.
class Snapshots final : public Recorder {
public:
  explicit Snapshots(Driver& driver);
  void record(Driver& driver) override;

  /// What each snapshot has, side by side.
  [[nodiscard]] const std::vector<PointArray>& parts() const { return parts_; }
  [[nodiscard]] std::size_t taken() const { return records_.size(); }
  /// A snapshot's records. Asking for the one after the last makes room for it.
  [[nodiscard]] PointArray array(std::size_t snapshot);

private:
  std::vector<PointArray> parts_;
  std::size_t width_ = 0, points_;
  std::deque<std::vector<double>> records_;
};

}  // namespace rohf
