#pragma once

#include "host/files/hdf5.hpp"
#include "host/report/vtu.hpp"
#include "host/run/case.hpp"

namespace rohf {

/// The files with a value for every point, which are written a piece at a time.
class PointFiles {
public:
  PointFiles(const Case& run, const Path& folder, Staging& staging);

  /// [point][hysteresis, eddy, joule].
  void write_energies(std::size_t first, std::span<const double> energies);
  /// The same, and p_total.
  void write_snapshot(std::size_t snapshot, std::size_t first,
                      std::span<const double> records) const;
  void close();

private:
  void describe_coil() const;

  const Case& run_;
  hdf5::File file_;
  std::optional<VtuFile> vtu_;
};

}  // namespace rohf
