#pragma once

/// State files, which a run's checkpoint extends. docs/results.md describes them.

#include "host/engine/point_array.hpp"
#include "host/formats/hdf5.hpp"
#include "rohf/files.hpp"

namespace rohf {

inline constexpr std::string_view state_format = "rohf state";
/// Version 1 has only the transport current's state and energies, and does not say so.
/// Version 3 is that of checkpoints and of magnets, whose other numbers are datasets by name. An
/// engine's own file is as it was in version 2.
inline constexpr std::int64_t engine_state_version = 2, state_version = 3;

/// Whose state a file holds.
struct StateOwner {
  std::span<const Strand> strands;
  std::vector<Region> regions;
  Losses losses;
  double fill = 0;

  static StateOwner of(const Engine& engine);
  [[nodiscard]] std::size_t points() const;
  /// [region][strand, points].
  [[nodiscard]] std::vector<double> region_table() const;
  /// "transport,magnetization"
  [[nodiscard]] std::string loss_names() const;
};

class StateFile {
public:
  /// Refuses a file that is damaged, of a newer version, or of other strands, regions or losses.
  StateFile(const Path& path, const StateOwner& owner);

  [[nodiscard]] const hdf5::File& file() const { return file_; }
  [[nodiscard]] std::int64_t version() const { return file_.integer("format_version"); }
  /// Reads a dataset's rows from `first` on, which must be as wide as an array's, and checks them.
  void read(const std::string& dataset, std::size_t width, std::size_t first,
            std::span<double> values) const;

  [[noreturn]] void refuse(std::string_view cause) const;

private:
  Path path_;
  hdf5::File file_;
};

/// An engine's state and energies. `to_write` is the engine again, or null.
std::vector<PointArray> arrays_of(const Engine& engine, Engine* to_write);

}  // namespace rohf
