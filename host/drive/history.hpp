#pragma once

#include <array>
#include <optional>

#include "host/drive/waveform.hpp"
#include "host/files/hdf5.hpp"

namespace rohf {

/// Another solver's values for every point and step, in an HDF5 file that may exceed the memory.
class History {
public:
  History(const Path& path, std::size_t points);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] bool has(DriveColumn column) const { return columns_[column].has_value(); }

  /// Checked values in SI units, as [sample][point].
  [[nodiscard]] std::vector<double> read(DriveColumn column,
                                         const hdf5::Selection& selection) const;

private:
  struct Column {
    hdf5::Dataset dataset;
    double to_si;
  };

  [[nodiscard]] Column open(const hdf5::File& file, const Quantity& quantity) const;
  [[noreturn]] void fail(std::string_view cause) const;

  Path path_;
  std::vector<double> times_;
  std::array<std::optional<Column>, 3> columns_;
};

}  // namespace rohf
