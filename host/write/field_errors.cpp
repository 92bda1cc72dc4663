#include "host/write/field_errors.hpp"

#include "host/coil/harmonics.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"

namespace rohf {
namespace {

/// A run's harmonics in units of 1e-4 of the main field, which is that of the currents alone.
class Units {
public:
  explicit Units(const Results& results) : results_(results), numbers_(results.field_errors) {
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
  [[nodiscard]] FieldErrors tesla(std::size_t row) const {
    FieldErrors errors = FieldErrors::at(numbers_, row);
    if (results_.metal) errors.metal = results_.metal->harmonics_at(results_.time(row));
    return errors;
  }
  /// NaN where there is no main field.
  [[nodiscard]] double of(double tesla, const FieldErrors& row) const {
    return std::abs(row.currents[main_]) > 1e-12 * strongest_
               ? 1e4 * tesla / row.currents[main_] + 0.0
               : NAN;
  }

private:
  const Results& results_;
  std::span<const double> numbers_;
  std::size_t main_ = 0;
  double strongest_ = 0;
};

double all_causes(const FieldErrors& errors, std::size_t part) {
  return errors.currents[part] + errors.magnetization[part] + errors.interstrand[part] +
         errors.metal[part];
}

std::string name_of(std::size_t part) {
  return fmt::format("{}{}", part % 2 == 0 ? 'b' : 'a', part / 2 + 1);
}

/// A: the case's, or else where the run ends or dwells at a low current, or else a sixteenth of the
/// top, as in the LHC.
double injection_current(const RunPlan& run, std::span<const double> currents, double top) {
  if (run.injection) return std::abs(*run.injection);
  for (std::size_t row = currents.size() - 1; row > 0; --row) {
    const double own = std::abs(currents[row]), before = std::abs(currents[row - 1]);
    const bool rests = own == before || (row + 1 == currents.size() && own > before);
    if (rests && own > 0.01 * top && own < 0.3 * top) return own;
  }
  return top / 16;
}

/// At the top, and where the current last rises to that of injection.
std::string table_of_errors(const Results& results, const Units& units,
                            std::span<const double> currents) {
  const auto size = [](double current) { return std::abs(current); };
  const std::size_t top = std::ranges::max_element(currents, {}, size) - currents.begin();
  const double injection = injection_current(results.run, currents, size(currents[top]));
  std::size_t after = currents.size() - 1;
  while (after > 0 &&
         !(size(currents[after - 1]) < injection && size(currents[after]) >= injection))
    --after;
  std::vector<std::vector<std::string>> rows{{""}};
  std::vector<FieldErrors> states;
  if (after > 0) {
    const double share = (injection - size(currents[after - 1])) /
                         (size(currents[after]) - size(currents[after - 1]));
    states.push_back(FieldErrors::between(units.tesla(after - 1), units.tesla(after), share));
    rows[0].insert(rows[0].end(), {fmt::format("at injection, {:.4g} A", injection),
                                   "of that, not due to the coil's shape"});
  }
  states.push_back(units.tesla(top));
  rows[0].insert(rows[0].end(), {fmt::format("at the top, {:.5g} A", size(currents[top])),
                                 "of that, not due to the coil's shape"});
  for (std::size_t part = 0; part < 2 * harmonic_orders; ++part) {
    std::vector row{name_of(part)};
    bool shows = false;
    for (const FieldErrors& own : states) {
      for (const double tesla :
           {all_causes(own, part), all_causes(own, part) - own.currents[part]}) {
        row.push_back(fmt::format("{:.2f}", units.of(tesla, own)));
        shows = shows || std::abs(units.of(tesla, own)) >= 0.005;
      }
    }
    if (shows) rows.push_back(row);
  }
  return html_table(rows);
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
  for (std::size_t part = 0; part < 2 * harmonic_orders && results.metal; ++part)
    add(part, "_metal", &FieldErrors::metal);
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
      if (!(std::abs(own.currents[units.main()]) > 0.02 * units.strongest())) continue;
      auto curve = chart.curves.begin();
      for (const double tesla : {all_causes(own, part), own.currents[part], own.magnetization[part],
                                 own.interstrand[part]}) {
        curve->x.push_back(currents[row]);
        (curve++)->y.push_back(units.of(tesla, own));
      }
    }
    if (chart.curves[0].x.empty()) continue;
    chart.log_x = std::ranges::min(chart.curves[0].x) > 0;  // which gives injection its room
    charts += to_svg(chart);
  }
  return "<h2>Field errors</h2>\n" +
         html_paragraph(fmt::format(
             "In units of 1e-4 of the main field, {}, which reaches {} at a radius of {}. {}",
             name_of(units.main()), engineering(units.strongest(), "T"),
             engineering(results.run.aperture->radius, "m"),
             results.run.aperture->yoke_radius > 0 ? "The iron is ideal, and does not saturate."
                                                   : "No iron is included.")) +
         table_of_errors(results, units, currents) + html_charts(charts);
}

}  // namespace rohf
