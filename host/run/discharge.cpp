#include "host/run/discharge.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/run/share.hpp"

namespace rohf {
namespace {

using kernels::OfPoint;

/// Of the temperature map. They lie closer at the start, where most happens.
constexpr double frame_count = 40;
/// Far past the melting of any solder, and near the end of the materials' laws.
constexpr double hottest_believed = 1300;  // K
constexpr std::size_t most_steps = 2'000'000;

}  // namespace

Discharge::Discharge(const Case& run, const Options& options, const Ranks& ranks)
    : Driver(run, ranks), quench_times_(run.coil.turns.size(), -1) {
  ranks.together([&] {
    inductance_.emplace(run);
    coil_.emplace(run, *inductance_, for_case(options), ranks);
    stepper_.emplace(run, *inductance_, *coil_);
  });
  series_.names = Series::names_of_balance();
  series_.names.insert(series_.names.end(),
                       {"time", "current", "current_cliq", "resistance", "hottest"});
  if (!run.discharge->winding_order.empty()) series_.names.emplace_back("voltage_to_ground");
}

double Discharge::bytes_needed(const Case& run, const Options& options) {
  const Options stepping{.backend = Backend::cpu,
                         .precision = options.precision,
                         .energies = false,
                         .losses = run.losses};
  // A pattern is also held by the host while it is made.
  const std::size_t numbers = HeatedEngine::numbers_a_point + 4 * (run.coil.fields.size() + 1);
  return Engine::bytes_needed(run.strands, regions_of(run), stepping) +
         static_cast<double>(run.coil.points() * numbers * sizeof(double));
}

std::vector<std::string> Discharge::warnings() const {
  if (inductance_->unexplained_field() < 0.05) return {};
  return {
      fmt::format("At least {:.0f} % of the map's field is not the strands' own, which suggests "
                  "iron, but the coil "
                  "has no inductance_factor. The inductance is then that in air, {:.4g} mH, and "
                  "the current falls "
                  "too fast. Give the differential inductance over that, against the current.",
                  100 * inductance_->unexplained_field(), 1e3 * inductance_->in_air())};
}

bool Discharge::finished() const {
  return !failure_.empty() || (rows_done_ > 0 && time() >= run_.discharge->duration);
}

std::size_t Discharge::steps_in_all() const {
  const DischargeStepper::Memory& memory = stepper_->memory();
  const double left =
      memory.next_dt > 0 ? (run_.discharge->duration - memory.time) / memory.next_dt : 1e3;
  // Steps grow as the current falls.
  return rows_done_ - 1 + static_cast<std::size_t>(std::ceil(std::min(left, 1e3)));
}

void Discharge::add_row(const CoilResponse& coil, const BySection& mean_currents,
                        double ground_voltage) {
  ++rows_done_;
  for (std::size_t turn = 0; turn < quench_times_.size(); ++turn) {
    if (quench_times_[turn] < 0 && coil.turn_loads[turn] > 1)
      quench_times_[turn] = time() - stepper_->memory().last_dt / 2;
  }
  if (coil.hottest > record_.hottest) {
    record_.hottest = coil.hottest;
    record_.hottest_time = time();
    record_.hottest_point = static_cast<double>(coil.hottest_point);
  }
  if (!ranks_.leads()) return;
  double voltage = 0;
  for (std::size_t s = 0; s < 2; ++s)
    voltage += coil.own_voltage[s] + coil.resistance[s] * mean_currents[s];
  const auto [outside, inside] = stepper_->memory().circuit.currents;
  series_.append({voltage, coil.power, coil.peak_load, static_cast<std::int64_t>(coil.peak_point)});
  series_.numbers.insert(
      series_.numbers.end(),
      {time(), outside, inside - outside, coil.resistance[0] + coil.resistance[1], coil.hottest});
  if (!run_.discharge->winding_order.empty()) series_.numbers.push_back(ground_voltage);
}

/// Each turn has its own resistance and its own flux in air. The rest of its section's voltage,
/// from the iron and the moments, is shared as that flux is. The middle of the dump resistor is
/// grounded.
double Discharge::find_ground_voltages(const DischargeStepper::Taken& step) {
  const std::vector<std::size_t>& order = run_.discharge->winding_order;
  if (order.empty()) return 0;
  const BySection& end = stepper_->memory().circuit.currents;
  std::vector<double> drops(order.size());
  BySection rest = step.drops;
  BySection linked{};
  for (std::size_t turn = 0; turn < drops.size(); ++turn) {
    const std::size_t section = inductance_->section_of(turn);
    const BySection& mutual = inductance_->to_turn(turn);
    drops[turn] =
        (mutual[0] * (end[0] - step.start[0]) + mutual[1] * (end[1] - step.start[1])) / step.dt +
        step.coil.turn_resistances[turn] * (step.start[section] + end[section]) / 2;
    rest[section] -= drops[turn];
    linked[section] += mutual[0] + mutual[1];
  }
  std::vector<double> voltages{step.coil_voltage / 2};
  double highest = std::abs(voltages[0]);
  for (const std::size_t turn : order) {
    const std::size_t section = inductance_->section_of(turn);
    const BySection& mutual = inductance_->to_turn(turn);
    voltages.push_back(voltages.back() - drops[turn] -
                       rest[section] * (mutual[0] + mutual[1]) / linked[section]);
    highest = std::max(highest, std::abs(voltages.back()));
  }
  if (highest > record_.highest_voltage || ground_voltages_.empty()) {
    record_.highest_voltage = highest;
    record_.ground_time = time();
    ground_voltages_ = std::move(voltages);
  }
  return highest;
}

void Discharge::take_step(double limit) {
  const double before = time();
  const DischargeStepper::Taken step = stepper_->step(limit);
  const BySection& end = stepper_->memory().circuit.currents;
  EnergyAccount& account = record_.account;
  account.dump += step.heat.dump;
  account.loop_resistor += step.heat.loop;
  account.cliq_resistor += step.heat.cliq;
  account.coil += step.dt * step.coil.power.total();
  const BySection mean{(step.start[0] + end[0]) / 2, (step.start[1] + end[1]) / 2};
  for (std::size_t s = 0; s < 2; ++s) record_.quench_integrals[s] += step.dt * mean[s] * mean[s];
  for (const ForcedQuench& quench : run_.discharge->quenches) {
    for (std::size_t i = 0; i < quench.turns.size() && quench.at == before; ++i) {
      if (double& when = quench_times_[quench.turns[i]]; when < 0) when = before;
    }
  }
  add_row(step.coil, mean, find_ground_voltages(step));
  if (step.coil.hottest > hottest_believed) {
    throw DischargeStepper::Stuck(
        fmt::format("at {:g} s the coil burns: the temperature passes {:g} K, beyond the "
                    "materials' laws, in {}",
                    time(), hottest_believed, run_.coil.describe(step.coil.hottest_point)));
  }
  if (rows_done_ > most_steps) {
    throw DischargeStepper::Stuck(fmt::format(
        "at {:g} s the run passes the limit of {} steps, with steps of {:.1g} s, near {}", time(),
        most_steps, step.dt, run_.coil.describe(step.coil.changing_point)));
  }
}

void Discharge::take_frame() {
  const double due = std::floor(frame_count * std::sqrt(time() / run_.discharge->duration)) + 1;
  if (due <= record_.frames_due && !finished()) return;
  record_.frames_due = due;
  const std::size_t start = frames_.size();
  if (ranks_.leads()) {
    frames_.resize(start + 1 + run_.coil.sites.size());
    frames_[start] = time();
  }
  collect(column(OfPoint::temperature, "", ""),
          [&](std::size_t first, std::span<const double> piece) {
            for (std::size_t i = 0; i < piece.size(); ++i) {
              double& hottest = frames_[start + 1 + (first + i) / run_.coil.slices];
              hottest = std::max(hottest, piece[i]);
            }
          });
}

void Discharge::advance(std::size_t every) {
  if (rows_done_ == 0) {
    add_row(stepper_->start(), stepper_->memory().circuit.currents, 0);
    record_.account = {stepper_->magnet_energy(), stepper_->capacitor_energy()};
    take_frame();
    return;
  }
  const auto snapshot = std::ranges::upper_bound(run_.snapshots, time());
  const double limit = snapshot != run_.snapshots.end() ? *snapshot : run_.discharge->duration;
  for (std::size_t left = 1 + (std::size_t{1} << 21) / run_.coil.points(); left > 0; --left) {
    try {
      take_step(limit);
    } catch (const DischargeStepper::Stuck& stuck) {
      failure_ = stuck.what();
    }
    take_frame();
    if (finished() || time() >= limit || (every > 0 && (rows_done_ - 1) % every == 0)) return;
  }
}

PointArray Discharge::column(OfPoint which, std::string name, std::string unit) const {
  HeatedEngine* const points = coil_->points();
  return {std::move(name), std::move(unit), 1,
          [=](std::size_t first, std::span<double> values) { points->read(which, first, values); },
          [=](std::size_t first, std::span<const double> values) {
            points->write(which, first, values);
          }};
}

std::vector<PointArray> Discharge::kept() {
  HeatedEngine* const points = coil_->points();
  Engine* const own = points != nullptr ? &points->engine() : nullptr;
  return {state_array(own, state_width(), own),
          energy_array(
              kinds_of(run_.losses),
              [=](std::size_t first, std::span<Ledger> ledgers) {
                points->read_ledgers(first, ledgers);
              },
              [=](std::size_t first, std::span<Ledger> ledgers) {
                points->write_ledgers(first, ledgers);
              }),
          column(OfPoint::temperature, "temperature", "K"),
          column(OfPoint::warming, "warming", "K/s"), column(OfPoint::field, "field", "T")};
}

PointArray Discharge::power() {
  const QuantityRow& row = row_of(Quantity::p_total);
  return column(OfPoint::power, std::string(row.name), std::string(row.unit));
}

std::vector<Driver::Carried> Discharge::carried() {
  stored_ = from_bytes<double>(to_bytes(std::vector{Stored{stepper_->memory(), record_}}));
  std::vector<Carried> all{{"circuit", &stored_},
                           {"quench_times", &quench_times_},
                           {"frames", &frames_},
                           {"ground_voltages", &ground_voltages_}};
  if (CableLosses* cables = coil_->cables(); cables != nullptr) {
    all.push_back({"cables", &cables->state()});
    all.push_back({"cable_resistances", &cables->resistances()});
  }
  return all;
}

void Discharge::resume(std::size_t rows) {
  Driver::resume(rows);
  const Stored stored = from_bytes<Stored>(to_bytes(stored_)).at(0);
  stepper_->memory() = stored.memory;
  record_ = stored.record;
  stepper_->resume();
  if (coil_->points() != nullptr) coil_->points()->refresh();
}

std::optional<DischargeResults> Discharge::discharge_results() const {
  const BySection& resistance = stepper_->memory().resistance;
  DischargeResults results{
      .inductance = inductance_->in_air(),
      .hottest = record_.hottest,
      .hottest_time = record_.hottest_time,
      .hottest_site = static_cast<std::size_t>(record_.hottest_point) / run_.coil.slices,
      .resistance = resistance[0] + resistance[1],
      .quench_integral = std::ranges::max(record_.quench_integrals),
      .account = record_.account,
      .ground_voltages = ground_voltages_,
      .ground_time = record_.ground_time,
      .failure = failure_};
  results.account.magnet_left = stepper_->magnet_energy();
  results.account.capacitor_left = stepper_->capacitor_energy();
  for (const double time : quench_times_) {
    results.quench_times.push_back(time >= 0 ? std::optional(time) : std::nullopt);
    if (time >= 0) results.first_quench = std::min(time, results.first_quench.value_or(time));
  }
  const std::size_t sites = run_.coil.sites.size();
  for (std::size_t start = 0; start < frames_.size(); start += 1 + sites) {
    results.frame_times.push_back(frames_[start]);
    results.frames.emplace_back(&frames_[start + 1], &frames_[start + 1] + sites);
  }
  return results;
}

}  // namespace rohf
