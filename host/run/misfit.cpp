#include "host/run/misfit.hpp"

#include "host/coil/time_grid.hpp"

namespace rohf {

std::vector<double> series_column(const Series& series, const std::string& name) {
  if (series.has(name)) return series.column(name);
  if (name != "p_total") return {};
  std::vector<double> total =
      series.has("p_metal") ? series.column("p_metal") : std::vector<double>(series.rows());
  for (std::size_t row = 0; row < total.size(); ++row)
    total[row] += series.balance(row).power.total();
  return total;
}

std::optional<CurveMisfit> misfit_of(const Results& results, const Measured& measured) {
  const Waveform ours{results.series.column("time"), 1,
                      series_column(results.series, measured.column)};
  const Waveform& theirs = measured.curve;
  CurveMisfit misfit{std::max(ours.times.front(), theirs.times.front()),
                     std::min(ours.times.back(), theirs.times.back())};
  if (ours.values.empty() || misfit.from >= misfit.to) return {};
  // Both are straight between these times, so the squares are integrated exactly.
  const auto mean_square = [](double a, double b) { return (a * a + a * b + b * b) / 3; };
  double before = misfit.from, differences = 0, sizes = 0;
  for (const double next : merged_times(ours.times, theirs.times)) {
    const double time = std::clamp(next, misfit.from, misfit.to);
    const double difference = ours.at(time) - theirs.at(time);
    differences += (time - before) * mean_square(ours.at(before) - theirs.at(before), difference);
    sizes += (time - before) * mean_square(theirs.at(before), theirs.at(time));
    misfit.largest = std::max(misfit.largest, std::abs(difference));
    before = time;
  }
  misfit.rms = std::sqrt(differences / (misfit.to - misfit.from));
  misfit.share = differences > 0 ? std::sqrt(differences / sizes) : 0;
  return misfit;
}

}  // namespace rohf
