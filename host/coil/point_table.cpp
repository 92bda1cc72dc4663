// A plain table of points, for a coil of any shape.

#include "host/coil/readers.hpp"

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
  [[nodiscard]] std::vector<double> read(const Quantity& quantity,
                                         const std::string& suffix = "") const {
    const std::string unit = std::string(quantity.range.unit) + (reference_ == 0 ? "/A" : "");
    Quantity wanted{{}, {quantity.range.lowest, quantity.range.highest, unit}};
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

  /// From its components, or else from its magnitude; empty if the table has neither.
  [[nodiscard]] FieldTerm read_field(const std::string& suffix) const {
    std::array components{read(quantities::field_x, suffix), read(quantities::field_y, suffix),
                          read(quantities::field_z, suffix)};
    const auto has_none = [&] {
      return components[0].empty() && components[1].empty() && components[2].empty();
    };
    if (has_none() && suffix.empty()) components[0] = read(quantities::field);
    if (has_none()) return {};
    FieldTerm field(table_.rows());
    for (std::size_t c = 0; c < components.size(); ++c) {
      for (std::size_t row = 0; row < components[c].size(); ++row) {
        field[row][c] = components[c][row];
      }
    }
    return field;
  }

private:
  const Table& table_;
  double reference_;
};

}  // namespace

Coil parse_point_coil(const Yaml& yaml, const std::vector<Wiring>& circuits) {
  yaml.allow({"points", "reference_current"});
  const Table table(yaml["points"].path());
  const auto column = [&](const Quantity& quantity) {
    return table.values(table.require(quantity), quantity);
  };
  const std::array numbers{column(quantities::x), column(quantities::y), column(quantities::z),
                           column(quantities::length)};
  const PerAmpere per_ampere(table, yaml);
  const std::vector<double> currents = per_ampere.read(quantities::current);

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
    const std::string suffix = circuits.size() == 1 ? "" : "_" + Heading(circuit.name).key();
    FieldTerm field = per_ampere.read_field(suffix);
    if (field.empty() && circuits.size() > 1) {
      table.fail(0, fmt::format("with several circuits, the table needs each one's field: add the "
                                "columns bx{0}, by{0} and bz{0}",
                                suffix));
    }
    if (!field.empty()) coil.fields.push_back(std::move(field));
  }
  return coil;
}

}  // namespace rohf
