#include "host/run/magnet_run.hpp"

#include <numeric>

#include "host/magnet/parts.hpp"
#include "host/run/coil_warnings.hpp"
#include "host/run/quench_integral.hpp"

namespace rohf {
namespace {

using kernels::OfPoint;

/// In the order of kernels::OfCell. Files of release 0.3.0 have the first eight.
constexpr std::array cell_columns{"temperature", "held",      "from_start",    "from_end",
                                  "matrix",      "in_copper", "in_insulation", "per_capacity",
                                  "enthalpy",    "lent"};

PointArray column_of(HeatedEngine* points, OfPoint which, std::string name, std::string unit) {
  return {std::move(name), std::move(unit), 1,
          [=](std::size_t first, std::span<double> values) { points->read(which, first, values); },
          [=](std::size_t first, std::span<const double> values) {
            points->write(which, first, values);
          }};
}

std::vector<Frame> frames_of(const Magnet::Parts& parts) {
  const std::vector<double> last = MagnetLog::frame(parts.time, *parts.plan, parts.coil);
  std::vector<Frame> frames;
  const auto add = [&](const double* own) {
    const double* picture = own + 1 + parts.plan->coil.sites.size();
    frames.push_back({own[0], {own + 1, picture}, {picture, own + last.size()}});
  };
  for (std::size_t first = 0; first < parts.log.frames.size(); first += last.size()) {
    if (parts.log.frames[first] < parts.time) add(&parts.log.frames[first]);
  }
  add(last.data());
  return frames;
}

void add_quenches(const Magnet::Parts& parts, DischargeResults& results) {
  const auto keep_first = [](std::optional<double>& first, double time) {
    first = std::min(time, first.value_or(time));
  };
  for (const double time : parts.log.quench_times) {
    results.quench_times.push_back(time >= 0 ? std::optional(time) : std::nullopt);
    if (time >= 0) keep_first(results.first_quench, time);
  }
  for (std::size_t turn = 0; turn < parts.log.forced.size(); ++turn) {
    if (parts.log.forced[turn] != 0) results.forced_turns.push_back(turn);
  }
  const Lengthwise* cells = parts.coil.lengthwise();
  if (parts.fired_at < 0 || parts.plan->heaters.empty() || cells == nullptr) return;
  results.heaters_time = parts.fired_at;
  for (std::size_t strip = 0; strip < parts.plan->heaters.size(); ++strip) {
    const Heater& heater = parts.plan->heaters[strip];
    bool is_strong = false;
    for (const std::size_t turn : heater.turns) {
      const double time = parts.log.quench_times[turn];
      if (time > parts.fired_at + heater.at && parts.log.unaided[turn] == 0)
        keep_first(results.heater_quench, time);
      if (time >= 0 && cells->heaters().delivered(strip, turn) >= parts.log.heater_thresholds[turn])
        is_strong = true;
    }
    if (!is_strong) results.weak_heaters.push_back(strip);
  }
}

/// A discharge starts with the heaters' clocks, or in another solver's circuit when a current
/// falls.
void add_quench_integral(const Magnet::Parts& parts, DischargeResults& results) {
  const SectionCurrents currents(parts.log.series, parts.sections);
  results.peak_current = currents.peak();
  results.integral_start = std::min({parts.time, results.first_quench.value_or(HUGE_VAL),
                                     parts.fired_at >= 0 ? parts.fired_at : HUGE_VAL,
                                     currents.first_fall().value_or(HUGE_VAL)});
  for (std::size_t s = 0; s < parts.sections.size(); ++s) {
    results.quench_integral =
        std::max(results.quench_integral, parts.log.quench_integrals[s] -
                                              currents.integral_until(s, results.integral_start));
  }
}

}  // namespace

Magnet make_magnet(const std::shared_ptr<const RunPlan>& run, const Sections& sections,
                   const Options& options, const Ranks& ranks) {
  std::optional<Magnet> magnet;
  ranks.together(
      [&] { magnet.emplace(std::make_unique<Magnet::Parts>(run, sections, options, ranks)); });
  magnet->parts().origin = run.get();
  return std::move(*magnet);
}

MagnetRun::MagnetRun(const Magnet& magnet)
    : Driver(*magnet.parts().origin, magnet.parts().ranks), parts_(magnet.parts()) {
  if (!parts_.log.series.names.empty()) rows_done_ = parts_.log.series.rows();
}

double MagnetRun::time() const { return parts_.time; }
const Options& MagnetRun::options() const { return parts_.options; }
Series& MagnetRun::series() { return parts_.log.series; }
Loads MagnetRun::loads() const { return {parts_.log.series, parts_.log.series.column("time")}; }
std::vector<double> MagnetRun::field_errors() const { return parts_.log.harmonics; }
std::int64_t MagnetRun::local_index(std::size_t point) const {
  return parts_.coil.layout().local_index(point);
}

const Engine* MagnetRun::engine() const {
  return parts_.coil.points() != nullptr ? &parts_.coil.points()->engine() : nullptr;
}

Series MagnetRun::samples() const {
  const Series& own = parts_.log.series;
  Series series{Series::names_of_balance()};
  for (const char* name :
       {"time", "current", "current_cliq", "resistance", "hottest", "voltage_to_ground"}) {
    // A block table had no voltage to ground before release 0.4.0.
    const bool is_later = name == std::string_view("voltage_to_ground") && run_.discharge &&
                          run_.discharge->assumes_order;
    if (own.has(name) && !is_later) series.names.emplace_back(name);
  }
  series.later_columns = own.names.size() - series.names.size();
  std::ranges::copy_if(own.names, std::back_inserter(series.names),
                       [&](const std::string& name) { return !series.has(name); });
  series.adopt(own);
  return series;
}

std::vector<std::string> MagnetRun::warnings() const {
  std::vector<std::string> warnings = iron_warnings(run_, parts_.inductance.in_air());
  if (ranks_.size() > 1 && run_.cell_length > 0)
    warnings.emplace_back(
        "Heat flows along this magnet, so one rank computes all of it: threads or a GPU would be "
        "faster.");
  else if (ranks_.size() > 1 && run_.acts_back())
    warnings.emplace_back(
        "With screening or metal, one rank computes all of a magnet: threads or a GPU would be "
        "faster.");
  return warnings;
}

std::vector<std::string> MagnetRun::case_warnings() const {
  std::vector<std::string> all = run_.notes.warnings;
  std::ranges::copy(warnings(), std::back_inserter(all));
  return all;
}

std::vector<PointArray> MagnetRun::kept() {
  HeatedEngine* const points = parts_.coil.points();
  Engine* const own = points != nullptr ? &points->engine() : nullptr;
  std::vector arrays{state_array(own, state_width(), own),
                     energy_array(
                         kinds_of(run_.losses),
                         [=](std::size_t first, std::span<Ledger> ledgers) {
                           points->read_ledgers(first, ledgers);
                         },
                         [=](std::size_t first, std::span<Ledger> ledgers) {
                           points->write_ledgers(first, ledgers);
                         }),
                     column_of(points, OfPoint::temperature, "temperature", "K"),
                     column_of(points, OfPoint::warming, "warming", "K/s"),
                     column_of(points, OfPoint::field, "field", "T")};
  if (run_.cell_length > 0)
    arrays.push_back(column_of(points, OfPoint::middle, "chain_temperature", "K"));
  return arrays;
}

PointArray MagnetRun::power() {
  const QuantityRow& row = row_of(Quantity::p_total);
  return column_of(parts_.coil.points(), OfPoint::power, std::string(row.name),
                   std::string(row.unit));
}

std::vector<Carried> MagnetRun::carried() {
  std::vector<Carried> all;
  carry(all, "magnet", parts_.carried());
  if (parts_.coil.lengthwise() == nullptr) return all;
  cells_.resize(cell_columns.size());
  for (std::size_t column = 0; column < cells_.size(); ++column) {
    cells_[column] = parts_.coil.points()->cells()->read(static_cast<kernels::OfCell>(column));
    all.push_back({.name = std::string("cells/") + cell_columns[column],
                   .place = &cells_[column],
                   .may_lack = column >= 8});
  }
  return all;
}

void MagnetRun::clear_for_loading() {
  parts_.log.series.keep_first_columns(parts_.log.own_columns);
}

void MagnetRun::resume(std::size_t rows) {
  Driver::resume(rows);
  for (std::size_t column = 0; column < cells_.size(); ++column)
    parts_.coil.points()->cells()->write(static_cast<kernels::OfCell>(column), cells_[column]);
  parts_.resume();
}

const Series& MagnetRun::steps() const { return parts_.log.series; }

HeatResults MagnetRun::heat_so_far() const {
  const MagnetLog& log = parts_.log;
  return {log.hottest,
          log.hottest_time,
          static_cast<std::size_t>(log.hottest_site),
          log.least_margin,
          static_cast<std::size_t>(log.margin_turn),
          log.heat_made,
          log.to_bath,
          log.absorbed,
          frames_of(parts_)};
}

std::optional<MetalResults> MagnetRun::metal_results() const {
  if (parts_.coil.metal() == nullptr) return std::nullopt;
  return MetalResults(run_, *parts_.coil.metal(),
                      {step_times(), Multipoles().size(), parts_.log.metal_harmonics});
}

std::optional<DischargeResults> MagnetRun::discharge_results() const {
  const MagnetLog& log = parts_.log;
  const std::vector<double>& resistance = parts_.history.resistance();
  DischargeResults results{
      .inductance_in_air = parts_.inductance.in_air(),
      .inductance = parts_.inductance.whole(log.series.at(0, log.series.index("current"))),
      .hottest = log.hottest,
      .hottest_time = log.hottest_time,
      .hottest_z = log.hottest_z,
      .hottest_site = static_cast<std::size_t>(log.hottest_site),
      .resistance = std::accumulate(resistance.begin(), resistance.end(), 0.0),
      .account = {.magnet_at_start = log.at_start,
                  .heaters_at_start = log.heaters_at_start,
                  .supply = log.supplied,
                  .magnet_left = parts_.history.stored_energy(),
                  .coil = parts_.history.lost_energy() - log.to_bath,
                  .bath = log.to_bath},
      .frames = frames_of(parts_)};
  if (const MetalCurrents* metal = parts_.coil.metal(); metal != nullptr) {
    results.account.metal = metal->energy();
    results.account.coil -= metal->energy();
  }
  for (const double voltage : log.series.column("terminal_voltage"))
    results.peak_voltage = std::max(results.peak_voltage, std::abs(voltage));
  if (const Lengthwise* cells = parts_.coil.lengthwise(); cells != nullptr) {
    results.account.heaters_left = cells->heaters().stored();
    results.account.heaters = cells->heaters().spent();
    results.strip_temperatures = cells->heaters().hottest();
  }
  add_quenches(parts_, results);
  add_quench_integral(parts_, results);
  const auto share = [](double part, double whole) {
    return whole > 0 ? std::min(part / whole, 1.0) : 0;
  };
  results.hasty_share = std::max(share(log.hasty_loss, parts_.history.lost_energy()),
                                 share(log.hasty_integral, results.quench_integral));
  return results;
}

}  // namespace rohf
