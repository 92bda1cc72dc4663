#pragma once

/// The layout of a state file, which a run's checkpoint extends. docs/results.md describes it.

#include "host/files/hdf5.hpp"
#include "rohf/files.hpp"

namespace rohf {

/// How many points are moved at a time between an engine and a file.
inline constexpr std::size_t piece_points = 1 << 16;

/// Whose state a file holds.
struct StateOwner {
  std::span<const Strand> strands;
  std::span<const Region> regions;
};

class StateFile {
public:
  static StateFile create(const Path& path, const StateOwner& owner, std::size_t width);
  /// Refuses a file that is damaged, of a newer version, or of other strands or regions.
  static StateFile open(const Path& path, const StateOwner& owner);

  /// Numbers a point in a record: the state, then the three energies.
  static std::size_t record_width(const Engine& engine) { return engine.state_width() + 3; }
  static void read_records(const Engine& engine, std::size_t first, std::span<double> records);

  void write(std::size_t first, std::span<const double> records) const;
  /// Gives an engine the points from `first` on. It changes the engine only if all can be read.
  void load(Engine& engine, std::size_t first) const;

  [[nodiscard]] const hdf5::File& file() const { return file_; }

private:
  StateFile(Path path, hdf5::File file, hdf5::Dataset state, hdf5::Dataset energy)
      : path_(std::move(path)),
        file_(std::move(file)),
        state_(std::move(state)),
        energy_(std::move(energy)) {}

  Path path_;
  hdf5::File file_;
  hdf5::Dataset state_, energy_;
};

}  // namespace rohf
