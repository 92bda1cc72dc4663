// A plain table of points, for a coil of any shape.

#include <algorithm>
#include <cmath>

#include "host/read/coil_file.hpp"

namespace rohf {
namespace {

/// A column per ampere: as it is, or where the table is at a reference current, over that.
class PerAmpere {
public:
  PerAmpere(const Table& table, const Yaml& yaml)
      : table_(table),
        reference_(yaml.has("reference_current")
                       ? parse_reference_current(yaml["reference_current"])
                       : 0) {}

  /// Empty if the table lacks the column. `suffix` is appended to the quantity's names.
  [[nodiscard]] std::vector<double> read(const Measure& quantity,
                                         const std::string& suffix = "") const {
    const std::string unit = std::string(quantity.range.unit) + (reference_ == 0 ? "/A" : "");
    Measure wanted{{}, {quantity.range.lowest, quantity.range.highest, unit}};
    for (const std::string& name : quantity.names) {
      wanted.names.push_back(name + suffix);
      if (reference_ == 0) wanted.names.push_back(name + suffix + "_per_ampere");
    }
    const auto column = table_.find(wanted);
    if (!column) return {};
    std::vector<double> values = table_.values(*column, wanted);
    for (double& value : values) value /= reference_ == 0 ? 1 : reference_;
    return values;
  }

  /// Empty if the table has none of its components.
  [[nodiscard]] FieldTerm read_components(const std::string& suffix) const {
    std::array components{read(measures::field_x, suffix), read(measures::field_y, suffix),
                          read(measures::field_z, suffix)};
    if (components[0].empty() && components[1].empty())
      components[0] = read(measures::field_r, suffix);
    FieldTerm field;
    for (std::size_t c = 0; c < components.size(); ++c) {
      if (!components[c].empty()) field.resize(table_.rows());
      for (std::size_t row = 0; row < components[c].size(); ++row)
        field[row][c] = components[c][row];
    }
    return field;
  }

private:
  const Table& table_;
  double reference_;
};

/// From its components, unless a column has its magnitude and they do not add up to that.
FieldTerm read_only_field(const Table& table, const PerAmpere& per_ampere, Coil& coil) {
  FieldTerm field = per_ampere.read_components("");
  const std::vector<double> magnitudes = per_ampere.read(measures::field);
  if (magnitudes.empty()) return field;
  double largest = 0;
  double mismatch = field.empty() ? HUGE_VAL : 0;
  for (std::size_t row = 0; row < field.size(); ++row) {
    largest = std::max(largest, std::abs(magnitudes[row]));
    mismatch = std::max(mismatch, std::abs(magnitude(field[row]) - std::abs(magnitudes[row])));
  }
  if (mismatch <= 0.01 * largest) return field;
  if (!field.empty()) {
    table.warn(
        "the field's components do not add up to its magnitude, so the magnitude is used and they "
        "are not.");
  }
  coil.knows_direction = false;
  field.assign(magnitudes.size(), {});
  for (std::size_t row = 0; row < field.size(); ++row) field[row][0] = magnitudes[row];
  return field;
}

}  // namespace

CoilFile parse_point_coil(const Yaml& yaml, const std::vector<Wiring>& circuits, Reading& reading,
                          bool wants_temperatures) {
  yaml.allow({"points", "reference_current", "columns"});
  const Table table = open_table(yaml, "points", reading);
  const auto column = [&](const Measure& quantity) {
    return table.values(table.require(quantity), quantity);
  };
  const std::array numbers{column(measures::x), column(measures::y), column(measures::z),
                           column(measures::length)};
  const PerAmpere per_ampere(table, yaml);
  const std::vector<double> currents = per_ampere.read(measures::current);

  Coil coil{.geometry = Geometry::points, .has_currents = !currents.empty()};
  read_site_labels(table, coil);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Site& site = coil.sites[row];
    site.x = numbers[0][row];
    site.y = numbers[1][row];
    site.z = numbers[2][row];
    site.length = numbers[3][row];
    if (coil.has_currents) site.current = currents[row];
  }
  connect_circuits(coil, circuits);

  for (const Wiring& circuit : circuits) {
    const std::string suffix = "_" + Heading(circuit.name).key();
    FieldTerm field = circuits.size() == 1 ? read_only_field(table, per_ampere, coil)
                                           : per_ampere.read_components(suffix);
    if (field.empty() && circuits.size() > 1) {
      table.fail(0, fmt::format("with several circuits, the table needs each one's field: add the "
                                "columns bx{0}, by{0} and bz{0}",
                                suffix));
    }
    if (!field.empty()) coil.fields.push_back(std::move(field));
  }

  table.suspect(measures::field, "the field is read from 'field', or from 'bx', 'by' and 'bz'");
  if (!coil.has_currents) table.suspect(measures::current, "the current is read from 'current'");

  CoilFile file{std::move(coil)};
  const auto temperature = wants_temperatures ? table.find(measures::temperature) : std::nullopt;
  if (temperature) file.temperatures = table.values(*temperature, measures::temperature);
  table.suspect(measures::temperature, "the temperature comes from elsewhere");
  return file;
}

}  // namespace rohf
