#pragma once

#include <optional>

#include "host/engine/piece_fields.hpp"
#include "host/engine/point_array.hpp"
#include "host/engine/turn_cells.hpp"

namespace rohf {

/// An engine whose points have temperatures of their own, which their losses raise. The points lie
/// in tiles of turns, as kernels/heat_job.hpp says. A pass makes one upload and one download, each
/// of a few numbers a turn.
class HeatedEngine {
public:
  /// The columns are those of a kernels::HeatJob.
  struct Setup {
    std::vector<Strand> strands;
    std::vector<Region> regions;
    bool heats = true;
    bool has_bath = false;                 ///< at the initial temperatures
    bool links_flux = true;                ///< whether the flux of the moments is wanted
    std::size_t sections = 1, slices = 1;  ///< of the whole coil
    std::size_t own_slices = 1;
    std::vector<kernels::TurnTile> tiles;
    std::vector<kernels::HeatMaterial> materials;
    std::vector<double> tables;
    Columns<kernels::OfUnit> of_units;
    std::vector<std::int32_t> turn_of_unit, first_units;  ///< the second of each turn
    std::vector<std::int32_t> section_of_point;
    std::vector<double> shares, temperatures, contacts;
    std::vector<double> field;  ///< T/A, as [term][x, y][point]
    std::vector<std::int32_t> others;
    std::vector<double> shapes;
    std::optional<TurnCells::Setup> cells;  ///< which then have the heat
    /// With these, the field's first term is theirs, and a Step has no weights for it.
    std::optional<PieceFields::Setup> pieces;
  };

  /// The conditions at the end of a step.
  struct Step {
    double dt = 0;                 ///< 0 for the slow ramp to the initial state
    std::vector<double> currents;  ///< of each section
    std::vector<double> weights;   ///< HeatJob::term_weights
    Columns<kernels::ToTurn> to_turns;
    std::vector<double> to_cells{};  ///< TurnCells::Setup::inputs()
    double clock = 0;                ///< s, the heaters' at the step's start
  };

  /// A copy of the committed state, on the device.
  struct Copy {
    Snapshot engine;
    std::vector<Buffer> others;
  };

  HeatedEngine(const Setup& setup, Options options);

  [[nodiscard]] Engine& engine() { return engine_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }
  /// Null if the points have the heat.
  [[nodiscard]] TurnCells* cells() { return cells_ ? &*cells_ : nullptr; }

  /// Null unless anything acts back on the field.
  [[nodiscard]] PieceFields* pieces() { return pieces_ ? &*pieces_ : nullptr; }

  /// Goes back to the initial temperatures, with no energies.
  void reset();
  /// Starts a step of this length.
  void predict(double dt);
  /// Tries the step, from the temperatures that the last pass found. Returns [OfTrial][turn], and
  /// then any TurnCells::Setup::outputs().
  [[nodiscard]] std::vector<double> pass(const Step& step);
  /// What that was added up from, as [OfTrial][turn][own slice].
  [[nodiscard]] std::vector<double> by_slice() const;
  /// A m, that the last pass found, as [x, y][point].
  [[nodiscard]] std::vector<double> moments() const;
  void commit();
  /// After the committed columns have been written.
  void refresh();

  [[nodiscard]] Copy copy() const;
  void restore(const Copy& copy);
  void read(kernels::OfPoint column, std::size_t first, std::span<double> values) const;
  void write(kernels::OfPoint column, std::size_t first, std::span<const double> values);
  void read_ledgers(std::size_t first, std::span<Ledger> ledgers) const;
  void write_ledgers(std::size_t first, std::span<const Ledger> ledgers);

  /// Besides the engine's own state and patterns.
  static constexpr std::size_t numbers_a_point =
      static_cast<std::size_t>(kernels::OfPoint::count) + loss_count + 23;

private:
  [[nodiscard]] double* column(kernels::OfPoint which) const;
  [[nodiscard]] std::vector<std::span<double>> own_state() const;
  void aim_results(bool links_flux);
  void run(kernels::HeatJob::Stage stage);

  Engine engine_;
  DeviceStore store_;
  Grouping sections_;
  Pattern shares_, field_;
  std::vector<std::int32_t> first_units_;
  std::size_t own_slices_;
  std::size_t from_cells_;  ///< how many numbers those give
  kernels::HeatJob job_{};
  kernels::StepJob step_job_{};
  kernels::FoldJob by_turn_{};
  std::optional<TurnCells> cells_;
  std::optional<PieceFields> pieces_;
  double* inputs_;  ///< a Step's numbers, in the order of its members
  const double* initial_temperatures_;
  bool any_made_normal_ = false;
};

}  // namespace rohf
