#pragma once

/// Tables of values in time.

#include "host/coil/waveform.hpp"
#include "host/formats/table.hpp"

namespace rohf {

/// What to do where times that were printed with too few digits repeat with other values.
enum class Repeats { refuse, spread };

/// Columns of a table against its times. Repeated samples are merged; a jump or a step back in
/// time is an error.
Waveform tabulated(const Table& table, std::size_t time_column,
                   const std::vector<std::vector<double>>& columns,
                   Repeats repeats = Repeats::refuse);

/// The drive of one point, with a column for each DriveColumn.
Waveform read_point_drive(const Table& table, double base_temperature, bool magnetizes = false);

}  // namespace rohf
