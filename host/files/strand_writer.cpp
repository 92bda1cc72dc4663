#include "host/files/output_file.hpp"
#include "host/files/strand_file.hpp"

namespace rohf {
namespace {

/// As many digits as it takes to read the same number back. Readers of YAML 1.1, such as PyYAML,
/// take an exponent only after a point.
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
};

}  // namespace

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
      strand.self_field_model == SelfFieldModel::constant ? "constant" : "proportional",
      exact(strand.n_value), std::visit(PartWriter(), strand.critical_surface),
      std::visit(PartWriter(), strand.matrix));
  return strand.joule_loss ? text : text + "joule_loss: false\n";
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
