#include "host/write/field_errors.hpp"

#include "host/coil/harmonics.hpp"
#include "host/formats/output_file.hpp"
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

void write_harmonics(const Results& results, const Path& path) {
  const Units units(results);
  OutputFile file(path);
  file.print("time,current,main_field");
  for (std::size_t n = 1; n <= harmonic_orders; ++n)
    file.print(",b{0},a{0},b{0}_magnetization,b{0}_interstrand,a{0}_magnetization,a{0}_interstrand",
               n);
  for (std::size_t n = 1; n <= harmonic_orders; ++n) file.print(",b{0}_tesla,a{0}_tesla", n);
  const std::vector<double> currents = results.series.column("current");
  for (std::size_t row = 0; row < currents.size(); ++row) {
    const FieldErrors own = units.tesla(row);
    file.print("\n{},{},{}", results.time(row), currents[row], own.currents[units.main()]);
    for (std::size_t b = 0, a = 1; a < own.currents.size(); b += 2, a += 2) {
      for (const double tesla : {all_causes(own, b), all_causes(own, a), own.magnetization[b],
                                 own.interstrand[b], own.magnetization[a], own.interstrand[a]}) {
        file.print(",{}", units.of(tesla, own));
      }
    }
    for (std::size_t part = 0; part < own.currents.size(); ++part)
      file.print(",{}", all_causes(own, part));
  }
  file.print("\n");
  file.close();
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
