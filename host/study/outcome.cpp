#include "host/study/outcome.hpp"

#include "host/coil/heat_capacity.hpp"
#include "host/formats/json.hpp"
#include "host/study/figures.hpp"
#include "host/write/run_files.hpp"

namespace rohf::study {
namespace {

/// A discharge's samples are closer at its start, where most happens.
Waveform curves_of(const Results& results) {
  constexpr int samples = 100;
  const Series& series = results.series;
  const Waveform current{series.column("time"), 1, series.column("current")};
  const Waveform hottest = series.has("hottest")
                               ? Waveform{current.times, 1, series.column("hottest")}
                               : Waveform::constant(0);
  Waveform curves{.width = 2};
  for (int i = 0; i <= samples; ++i) {
    const double share = std::pow(static_cast<double>(i) / samples, results.discharge ? 2 : 1);
    const double time = curves.times.emplace_back(std::lerp(results.time(0), results.end(), share));
    curves.values.insert(curves.values.end(), {current.at(time), hottest.at(time)});
  }
  return curves;
}

void take_results(const Results& results, Outcome& outcome) {
  outcome.warnings = results.warnings;
  const double hottest = results.discharge ? results.discharge->hottest
                         : results.heat    ? results.heat->hottest
                                           : 0;
  if (!results.failure().empty() && hottest <= hottest_believed) return;
  outcome.status = results.failure().empty() ? Outcome::Status::ok : Outcome::Status::burns;
  const Json summary = Json::parse(summary_json(results));
  for (std::size_t f = 0; f < figures().size(); ++f) {
    for (const std::string& place : figures()[f].places) {
      const Json::json_pointer pointer(place);
      if (summary.contains(pointer) && summary[pointer].is_number())
        outcome.figures[f] = summary[pointer];
    }
  }
  outcome.curves = curves_of(results);
}

}  // namespace

std::string Outcome::status_name() const {
  return std::array{"ok", "burns", "failed"}[static_cast<std::size_t>(status)];
}

std::string Outcome::line() const {
  return Json::array(
             {member, static_cast<int>(status), figures, warnings, curves.times, curves.values})
      .dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<Outcome> Outcome::of_line(std::string_view line) {
  try {
    const Json json = Json::parse(line);
    Outcome outcome{
        json.at(0), Status{json.at(1).get<int>()}, {}, json.at(3), {json.at(4), 2, json.at(5)}};
    for (const Json& figure : json.at(2))
      outcome.figures.push_back(figure.is_null() ? NAN : figure.get<double>());
    const bool is_whole = outcome.figures.size() == study::figures().size() &&
                          outcome.status >= Status::ok && outcome.status <= Status::failed &&
                          outcome.curves.values.size() == 2 * outcome.curves.times.size();
    return is_whole ? std::optional(outcome) : std::nullopt;
  } catch (const Json::exception&) {
    return {};
  }
}

std::optional<Outcome> run_member(std::size_t member,
                                  const std::function<std::shared_ptr<const RunPlan>()>& read,
                                  const RunOptions& options) {
  Outcome outcome{.member = member, .figures = std::vector<double>(figures().size(), NAN)};
  try {
    const std::shared_ptr<const RunPlan> run = read();
    run_alone(run, options, [&](Driver& driver, Snapshots&, const RunFacts& facts) {
      LossTally loss(*run);
      const PointArray energies = driver.array("energy").value_or(PointArray());
      driver.collect(energies, [&](std::size_t first, std::span<const double> piece) {
        loss.add(energies, first, piece);
      });
      if (const auto results = gather_results(driver, loss, facts)) take_results(*results, outcome);
    });
  } catch (const std::exception& failure) {
    if (options.interrupted()) return {};
    outcome.status = Outcome::Status::failed;
    outcome.warnings = {fmt::format("It could not be run: {}.", failure.what())};
  }
  return outcome;
}

}  // namespace rohf::study
