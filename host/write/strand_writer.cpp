#include "host/write/strand_writer.hpp"

#include <cmath>

#include "host/base/strand_keys.hpp"
#include "host/formats/output_file.hpp"

namespace rohf {
namespace {

struct PartWriter {
  template <class Law>
  static std::string limits(std::string_view name, const Law& law) {
    return fmt::format("law: {}, critical_temperature: {}, upper_critical_field: {}", name,
                       exact(law.critical_temperature), exact(law.upper_critical_field));
  }
  std::string operator()(const Bottura& law) const {
    return fmt::format("{}, alpha: {}, beta: {}, gamma: {}", limits("bottura", law),
                       exact(law.alpha), exact(law.beta), exact(law.gamma));
  }
  std::string operator()(const Cudi& law) const {
    return fmt::format("{}, c1: {}, c2: {}", limits("cudi", law), exact(law.c1), exact(law.c2));
  }
  std::string operator()(const Summers& law) const { return limits("summers", law); }
  std::string operator()(const Bordini& law) const {
    return fmt::format("{}, alpha: {}", limits("bordini", law), exact(law.alpha));
  }
  std::string operator()(const SurfaceTable& table) const {
    std::vector<std::string> rows;
    for (std::size_t first = 0; first < table.values.size(); first += table.fields.size()) {
      rows.push_back(exact(std::span(table.values).subspan(first, table.fields.size())));
    }
    return fmt::format("law: table, fields: {}, temperatures: {},\n  values: [{}]",
                       exact(table.fields), exact(table.temperatures),
                       join(rows, ",\n           "));
  }
  std::string operator()(const ConstantSurface& /*law*/) const { return "law: constant"; }
  std::string operator()(const CopperMatrix& matrix) const {
    return fmt::format("area: {}, rrr: {}", exact(matrix.area), exact(matrix.rrr));
  }
  std::string operator()(const ConstantMatrix& matrix) const {
    return "resistance: " + exact(matrix.resistance);
  }
  std::string operator()(std::monostate /*no magnetization*/) const { return ""; }
  std::string operator()(const Datasheet& sheet) const {
    const std::string zone =
        sheet.filament_zone_diameter > 0
            ? fmt::format("  filament_zone_diameter: {}\n", exact(sheet.filament_zone_diameter))
            : "";
    return fmt::format(
        "magnetization:\n  filament_diameter: {}\n  twist_pitch: {}\n{}  resistivity_factor: {}\n  "
        "hysteresis_cells: {}\n",
        exact(sheet.filament_diameter), exact(sheet.twist_pitch), zone,
        exact(sheet.resistivity_factor), sheet.hysteresis_cells);
  }
  std::string operator()(const MagnetizationChain& chain) const {
    std::string text = fmt::format("magnetization:\n  pace: {}\n  cells:\n",
                                   chain.pace == MagnetizationPace::copper ? "copper" : "constant");
    for (const MagnetizationCell& cell : chain.cells) {
      std::vector<std::string> entries;
      for (const auto& [name, member, range] : magnetization_cell_keys) {
        if (std::isfinite(cell.*member))
          entries.push_back(fmt::format("{}: {}", name, exact(cell.*member)));
      }
      text += fmt::format("    - {{{}}}\n", join(entries));
    }
    for (const auto& [key, scale] : {std::pair{"coercivity_scale", &chain.coercivity_scale},
                                     std::pair{"saturation_scale", &chain.saturation_scale}}) {
      if (scale->fields.empty()) continue;
      text += fmt::format("  {}:\n    fields: {}\n    values: {}\n", key, exact(scale->fields),
                          exact(scale->values));
    }
    return text;
  }
};

}  // namespace

std::string exact(double number) {
  std::string text = fmt::format("{}", number);
  if (const std::size_t e = text.find('e');
      e != std::string::npos && text.find('.') == std::string::npos) {
    text.insert(e, ".0");
  }
  return text;
}

std::string exact(std::span<const double> numbers) {
  std::vector<std::string> texts;
  for (const double number : numbers) texts.push_back(exact(number));
  return "[" + join(texts) + "]";
}

std::string to_yaml(const Strand& strand) {
  check(strand);
  std::string text = fmt::format("memory: {}\ncells:\n",
                                 strand.memory == MemoryRule::lumped ? "lumped" : "reversible");
  for (const Cell& cell : strand.cells) {
    text += fmt::format("  - {{coercivity: {}, weight: {}, time_constant: {}}}\n",
                        exact(cell.coercivity), exact(cell.weight), exact(cell.time_constant));
  }
  text += fmt::format(
      "critical_current: {}\nbase_temperature: {}\nself_field: {}\nself_field_model: {}\nn_value: "
      "{}\n"
      "critical_surface: {{{}}}\nmatrix: {{{}}}\n",
      exact(strand.critical_current), exact(strand.base_temperature), exact(strand.self_field),
      self_field_models.at(static_cast<std::size_t>(strand.self_field_model)),
      exact(strand.n_value), std::visit(PartWriter(), strand.critical_surface),
      std::visit(PartWriter(), strand.matrix));
  if (!strand.joule_loss) text += "joule_loss: false\n";
  if (strand.diameter > 0) text += fmt::format("diameter: {}\n", exact(strand.diameter));
  return text + std::visit(PartWriter(), strand.magnetization);
}

void save_strand(const Strand& strand, const std::filesystem::path& path) {
  Staging staging;
  staging.add(path, to_yaml(strand));
  staging.publish();
}

std::string to_fiqus_csv(const std::vector<Cell>& cells) {
  std::string text = "alpha,kappa,tau_e\n";
  for (const Cell& cell : cells) {
    text += fmt::format("{},{},{}\n", cell.weight, cell.coercivity, cell.time_constant);
  }
  return text;
}

}  // namespace rohf
