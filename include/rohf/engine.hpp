#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "rohf/error.hpp"
#include "rohf/input.hpp"
#include "rohf/options.hpp"
#include "rohf/quantities.hpp"
#include "rohf/strand.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// Consecutive points of one type of strand.
struct Region {
  std::size_t strand = 0;  ///< an index into the engine's strands
  std::size_t points = 0;
};

/// Appends a region, and its strand unless that is listed already.
void add_region(const Strand& strand, std::size_t points, std::vector<Strand>& strands,
                std::vector<Region>& regions);

/// Consecutive numbers of a point's state.
struct StateBlock {
  std::string_view name, unit;
  std::size_t width = 0;
};

/// The share of a smeared coil's area that its strands take, from 0 to 0.95. An engine with a fill
/// takes the mean flux density over strands and gaps as its field, as a field solver has it, and
/// there H = B/mu0 - share moment/(the strand's area). 0 is a lone strand in its applied field.
struct Fill {
  explicit Fill(double of_area) : share(of_area) {}
  double share;
};

/// A copy of an engine's committed state and energies, on its device.
class Snapshot {
public:
  struct Data;

private:
  friend class Engine;
  std::shared_ptr<Data> data_;
};

/// Steps independent strand points in lockstep. Points start virgin, each 1 m long.
///
/// A call that throws InputError leaves the committed state as it was. Host arrays are complete,
/// and free to reuse, when a call returns; device arrays are read and written in the order of
/// Options::stream. One engine serves one thread at a time; separate engines are independent.
class Engine {
public:
  Engine(const Strand& strand, std::size_t points, const Options& options = {});
  Engine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options = {});
  Engine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options,
         Fill fill);
  Engine(Engine&& other) noexcept;
  Engine& operator=(Engine&& other) noexcept;
  ~Engine();

  [[nodiscard]] std::size_t points() const;
  [[nodiscard]] std::size_t sections() const;
  [[nodiscard]] const std::vector<Strand>& strands() const;
  [[nodiscard]] const std::vector<Region>& regions() const;
  /// The options in force, with every automatic choice made.
  [[nodiscard]] const Options& options() const;
  [[nodiscard]] double fill() const;
  /// The hardware in use, in words.
  [[nodiscard]] std::string description() const;

  /// The length (m) that each point stands for.
  void set_lengths(std::span<const double> lengths);
  void read_lengths(std::size_t first, std::span<double> lengths) const;
  /// Each point's group is in [0, groups). Sums weigh a point by `weights`, or else by its length.
  [[nodiscard]] Grouping make_grouping(std::span<const std::int32_t> group_of_point,
                                       std::size_t groups, std::span<const double> weights = {});
  /// The values are laid out as [term][component][point].
  [[nodiscard]] Pattern make_pattern(std::span<const double> values, int terms = 1,
                                     int components = 1);

  /// Commits the state that a slow ramp from a virgin strand reaches, with zero energies.
  void initialize(const Inputs& inputs, const Outputs& outputs = {});
  /// The same, giving that state's totals as advance does.
  void initialize(const Inputs& inputs, Totals& totals, std::span<Totals> by_section = {});
  void initialize(const Inputs& inputs, Balance& balance, std::span<Balance> by_section = {});

  /// Steps from the committed state, which it leaves alone. Allocates nothing.
  void trial(double dt, const Inputs& inputs, const Outputs& outputs = {});
  /// Makes the last trial's state the committed one, by swapping buffers.
  void commit();
  /// Makes a commit an error until the next trial. A trial that is not wanted need not be
  /// discarded.
  void discard_trial();
  /// A trial and its commit, in place, which moves fewer bytes. Allocates nothing.
  void step(double dt, const Inputs& inputs, const Outputs& outputs = {});
  /// Commits a step for each dt in one pass over the points; state and energies end exactly as
  /// after single steps. `totals` is empty or [step]; `by_section` is empty or [step][section].
  void advance(std::span<const double> dts, const Inputs& inputs, std::span<Totals> totals = {},
               std::span<Totals> by_section = {});
  /// The same, accounting for every kind of loss.
  void account(std::span<const double> dts, const Inputs& inputs, std::span<Balance> balances,
               std::span<Balance> by_section = {});
  /// Waits for the work that has been queued.
  void synchronize();

  [[nodiscard]] Snapshot snapshot() const;
  /// Reuses the snapshot's memory where it can.
  void snapshot(Snapshot& into) const;
  void restore(const Snapshot& snapshot);

  /// The committed energies (J/m) of the points from `first` on.
  void read_energies(std::size_t first, std::span<Energy> energies) const;
  void write_energies(std::size_t first, std::span<const Energy> energies);
  /// Each section's sum of length times energy (J), and the sum of those.
  [[nodiscard]] std::vector<Energy> section_energies() const;
  [[nodiscard]] Energy total_energy() const;
  /// The same four, for every kind of loss.
  void read_ledgers(std::size_t first, std::span<Ledger> ledgers) const;
  void write_ledgers(std::size_t first, std::span<const Ledger> ledgers);
  [[nodiscard]] std::vector<Ledger> section_ledgers() const;
  [[nodiscard]] Ledger total_ledger() const;
  /// The committed moments (A m) as [point][x, y].
  void read_moments(std::size_t first, std::span<double> moments) const;

  /// The blocks of a point's state, each as wide as the strand that needs most, with zeros where a
  /// strand needs less. "transport" has each cell's reversible current, then under the lumped rule
  /// each cell's memory. "magnetization", if computed, has the applied field, then each cell's
  /// flux density less that field, all as pairs of x and y.
  [[nodiscard]] std::vector<StateBlock> state_layout() const;
  /// Numbers of state a point, in all of the blocks.
  [[nodiscard]] std::size_t state_width() const;
  /// The committed state as [point][state_width()], the same on every back end.
  void read_state(std::size_t first, std::span<double> state) const;
  void write_state(std::size_t first, std::span<const double> state);

  /// The memory that such an engine takes, without groupings, patterns and snapshots.
  [[nodiscard]] static double bytes_needed(std::span<const Strand> strands,
                                           std::span<const Region> regions, const Options& options);

  /// Not part of the API.
  struct [[gnu::visibility("hidden")]] Parts;
  [[nodiscard, gnu::visibility("hidden")]] Parts& parts() const { return *parts_; }

private:
  std::unique_ptr<Parts> parts_;
};

}  // namespace rohf
#pragma GCC visibility pop
