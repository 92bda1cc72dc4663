#pragma once

#include "host/field/modes.hpp"
#include "host/field/pieces.hpp"

namespace rohf {

/// A body of metal, as the field sees it.
struct Body {
  std::size_t part = 0;  ///< an index into MagnetPlan::metal
  const Shape* shape = nullptr;
  std::vector<Filament> filaments{};
  Modes modes{};
  std::vector<double> linkages{};  ///< H, as [section][mode]
  double field = 0;                ///< T/A, as an RMS over it
  double volume = 0;               ///< m3
  std::size_t first = 0;           ///< among the sources
};

/// What acts back on the field. Its "sources" are the two parts of each piece's moment (A m2), and
/// the amplitude of each mode of the metal. Each feels something of the others: a piece the mean
/// field over it (T), and a mode its flux (Wb). That is one symmetric matrix.
struct FieldMap {
  std::vector<Piece> pieces;
  std::vector<std::size_t> piece_sources;  ///< of each piece, that of its x
  std::vector<Body> bodies;
  std::size_t sources = 0;

  /// A row holds only the columns from its first on, in whole vectors. Those of other apertures are
  /// left out, as are the pieces' of one another without screening. A body has none of its own.
  std::vector<std::int32_t> first_columns;
  std::vector<std::int64_t> row_starts;  ///< with the end of the last
  std::vector<float> entries;

  FieldMap(const MagnetPlan& plan, const Sections& sections);

  [[nodiscard]] double at(std::size_t row, std::size_t column) const {
    const std::int64_t place =
        row_starts[row] + static_cast<std::int64_t>(column) - first_columns[row];
    return place >= row_starts[row] && place < row_starts[row + 1] ? entries[place] : 0;
  }
};

}  // namespace rohf
