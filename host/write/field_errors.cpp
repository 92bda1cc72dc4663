#include "host/write/field_errors.hpp"

#include "host/coil/harmonics.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"

namespace rohf {
namespace {

/// A run's harmonics in units of 1e-4 of the main field, which is that of the currents alone.
class Units {
public:
  explicit Units(const Results& results) : numbers_(results.field_errors) {
    for (std::size_t row = 0; row < results.series.rows(); ++row) {
      const Multipoles own = FieldErrors::at(numbers_, row).currents;
      for (std::size_t part = 0; part < own.size(); ++part) {
        if (std::abs(own[part]) <= strongest_) continue;
        strongest_ = std::abs(own[part]);
        main_ = part;
      }
    }
  }

  /// An index into Multipoles.
  [[nodiscard]] std::size_t main() const { return main_; }
  [[nodiscard]] double strongest() const { return strongest_; }
  [[nodiscard]] FieldErrors tesla(std::size_t row) const { return FieldErrors::at(numbers_, row); }
  /// NaN where there is no main field.
  [[nodiscard]] double of(double tesla, const FieldErrors& row) const {
    return std::abs(row.currents[main_]) > 1e-12 * strongest_
               ? 1e4 * tesla / row.currents[main_] + 0.0
               : NAN;
  }

private:
  std::span<const double> numbers_;
  std::size_t main_ = 0;
  double strongest_ = 0;
};

double all_causes(const FieldErrors& errors, std::size_t part) {
  return errors.currents[part] + errors.magnetization[part] + errors.interstrand[part];
}

std::string name_of(std::size_t part) {
  return fmt::format("{}{}", part % 2 == 0 ? 'b' : 'a', part / 2 + 1);
}

}  // namespace

DataTable harmonics_table(const Results& results) {
  const Units units(results);
  const Series& series = results.series;
  DataTable table{series.rows()};
  for (const char* name : {"time", "current"})
    table.add(name, [&series, column = series.index(name)](std::size_t row) {
      return series.at(row, column);
    });
  table.add("main_field", [=](std::size_t row) { return units.tesla(row).currents[units.main()]; });
  const auto add = [&](std::size_t part, const char* suffix, Multipoles FieldErrors::*cause) {
    table.add(name_of(part) + suffix, [=](std::size_t row) {
      const FieldErrors own = units.tesla(row);
      return units.of(cause == nullptr ? all_causes(own, part) : (own.*cause)[part], own);
    });
  };
  for (std::size_t normal = 0; normal < 2 * harmonic_orders; normal += 2) {
    for (const std::size_t part : {normal, normal + 1}) add(part, "", nullptr);
    for (const std::size_t part : {normal, normal + 1}) {
      add(part, "_magnetization", &FieldErrors::magnetization);
      add(part, "_interstrand", &FieldErrors::interstrand);
    }
  }
  for (std::size_t part = 0; part < 2 * harmonic_orders; ++part)
    table.add(name_of(part) + "_tesla",
              [=](std::size_t row) { return all_causes(units.tesla(row), part); });
  return table;
}

std::string field_error_section(const Results& results) {
  if (!results.run.aperture) return "";
  const Units units(results);
  const std::vector<double> currents = results.series.column("current");
  const std::size_t order = units.main() / 2 + 1;
  std::string charts;
  for (std::size_t n = 3 * order; n <= std::min(7 * order, harmonic_orders); n += 2 * order) {
    const std::size_t part = 2 * (n - 1) + units.main() % 2;
    Chart chart{name_of(part) + " against the current",
                "current (A)",
                "units",
                {{"all causes"},
                 {"currents", {}, {}, Curve::Style::dashed},
                 {"magnetisation", {}, {}, Curve::Style::dashed},
                 {"between strands", {}, {}, Curve::Style::dashed}}};
    for (std::size_t row = 0; row < currents.size(); ++row) {
      const FieldErrors own = units.tesla(row);
      // Towards no field the units grow without bound, and would flatten the loop.
      if (!(std::abs(own.currents[units.main()]) > 0.025 * units.strongest())) continue;
      auto curve = chart.curves.begin();
      for (const double tesla : {all_causes(own, part), own.currents[part], own.magnetization[part],
                                 own.interstrand[part]}) {
        curve->x.push_back(currents[row]);
        (curve++)->y.push_back(units.of(tesla, own));
      }
    }
    if (!chart.curves[0].x.empty()) charts += to_svg(chart);
  }
  return "<h2>Field errors</h2>\n" +
         html_paragraph(fmt::format(
             "In units of 1e-4 of the main field, {}, which reaches {} at a radius of {}. {}",
             name_of(units.main()), engineering(units.strongest(), "T"),
             engineering(results.run.aperture->radius, "m"),
             results.run.aperture->yoke_radius > 0 ? "The iron is ideal, and does not saturate."
                                                   : "No iron is included.")) +
         html_charts(charts);
}

}  // namespace rohf
