#include "host/run/prescribed.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/magnet/rank_sums.hpp"
#include "host/run/sample_rows.hpp"

namespace rohf {
namespace {

/// A batch keeps two moments for each point and step, so with many points it is only this long.
constexpr std::size_t moment_steps = 16;

/// Makes the resistive part of a circuit's balance that of the conductor's own length.
void lengthen_resistance(Balance& balance, const Coil& coil, double current) {
  double& joule = balance.power[Quantity::p_joule];
  if (current != 0) balance.voltage += (coil.for_conductor(joule) - joule) / current;
  joule = coil.for_conductor(joule);
}

}  // namespace

Prescribed::Prescribed(const RunPlan& run, StepPlan steps, const Options& options,
                       const Ranks& ranks)
    : Driver(run, ranks),
      times_(std::move(steps.times)),
      course_(std::move(steps.course)),
      order_(PointOrder::for_speed(run)),
      shares_(split_points(run, order_, ranks.size())) {
  ranks.together([&] {
    if (share().count > 0) feed_ = std::make_unique<Feed>(run, share(), options);
    if (run.losses.interstrand) {
      cables_.emplace(run.coil,
                      run.history_has(field_column) ? std::vector<FieldTerm>() : run.coil.fields);
    }
  });
  // Up to a second of work, so that progress shows and a signal is answered soon: under mpirun,
  // before the ranks are killed. The balances by chunk, which rank 0 gathers, bound it too.
  const std::size_t most_points = std::ranges::max(shares_, {}, &Share::count).count;
  const int log_work = (ranks.any(options.backend == Backend::cuda) ? 32 : 27) -
                       (run.losses.magnetization ? 2 : 0) - (ranks.size() > 1 ? 2 : 0);
  const std::size_t fewest = ranks.size() > 1 || run.losses.magnetization ? 16 : 64;
  const Stretches stretches = stretches_of(run, {&order_, 0, run.coil.points()});
  const std::size_t chunks = run.coil.points() / chunk_points + stretches.regions.size();
  longest_batch_ =
      std::min({std::clamp<std::size_t>((std::size_t{1} << log_work) / most_points, fewest, 4096),
                Feed::longest_batch(run, most_points), 1 + (std::size_t{1} << 20) / chunks});

  if (run.aperture) ranks.together([&] { watch_moments(); });

  series_.names = Series::names_of_balance();
  for (std::size_t c = 0; c < std::max<std::size_t>(1, run.circuits.size()); ++c) {
    series_.names.push_back(fmt::format("voltage_{}", c));
  }
  ranks.on_leader([&] {
    series_.numbers.reserve(times_.size() * series_.names.size());
    for (std::size_t r = 0; r < stretches.regions.size(); ++r) {
      chunk_circuits_.insert(chunk_circuits_.end(),
                             (stretches.regions[r].points + chunk_points - 1) / chunk_points,
                             stretches.circuits[r]);
    }
  });
}

void Prescribed::watch_moments() {
  harmonics_.emplace(run_);
  if (!run_.losses.magnetization) return;

  const std::size_t most_points = std::ranges::max(shares_, {}, &Share::count).count;
  longest_batch_ =
      std::min(longest_batch_, std::max(moment_steps, (std::size_t{1} << 19) / most_points));
  if (feed_)
    moment_sums_.emplace(feed_->engine(), share().sites(run_.coil), harmonics_->of_points(),
                         longest_batch_);
}

double Prescribed::bytes_needed(const RunPlan& run, std::size_t steps, const Options& options,
                                const Ranks& ranks) {
  const PointOrder order = PointOrder::for_speed(run);
  const Share share = split_points(run, order, ranks.size())[ranks.rank()];
  const std::size_t series =
      2 * steps * (Series::names_of_balance().size() + 2 * run.circuits.size() + 2);
  const std::size_t moments =
      run.aperture ? (1 + 2 * moment_steps) * share.count + 2 * steps * FieldErrors::size : 0;
  return Feed::bytes_needed(run, share, options) +
         static_cast<double>((series + moments) * sizeof(double));
}

std::int64_t Prescribed::local_index(std::size_t point) const {
  const std::size_t local = order_.place_of(point) - share().first;
  return local < share().count ? static_cast<std::int64_t>(local) : -1;
}

bool Prescribed::is_snapshot(std::size_t step) const {
  return std::ranges::binary_search(run_.snapshots, times_[step]);
}

/// The initial state, and the step to a snapshot, are batches of their own.
std::size_t Prescribed::batch_length(std::size_t first, std::size_t every) const {
  if (first == 0 || is_snapshot(first)) return 1;
  std::size_t end = std::min(times_.size(), first + longest_batch_);
  if (every > 0) end = std::min(end, ((first - 1) / every + 1) * every + 1);
  const auto snapshot = std::ranges::lower_bound(run_.snapshots, times_[first]);
  if (snapshot != run_.snapshots.end()) {
    end = std::min<std::size_t>(end, std::ranges::lower_bound(times_, *snapshot) - times_.begin());
  }
  return end - first;
}

void Prescribed::read_ledgers(std::size_t first, std::span<Ledger> ledgers) const {
  feed_->engine().read_ledgers(first, ledgers);
  for (std::size_t i = 0; i < ledgers.size() && cables_; ++i) {
    ledgers[i][Quantity::p_interstrand] = cables_->energy_of(share().point(first + i));
  }
}

std::vector<double> Prescribed::total_energies() const {
  std::vector<double> totals(share().count);
  for (std::size_t first = 0; first < totals.size(); first += piece_points) {
    std::vector<Ledger> ledgers(std::min(piece_points, totals.size() - first));
    read_ledgers(first, ledgers);
    std::ranges::transform(ledgers, &totals[first], &Ledger::total);
  }
  return totals;
}

std::vector<PointArray> Prescribed::kept() {
  Engine* const own = feed_ ? &feed_->engine() : nullptr;
  return {
      state_array(own, state_width(), own),
      energy_array(
          kinds_of(run_.losses),
          [this](std::size_t first, std::span<Ledger> ledgers) { read_ledgers(first, ledgers); },
          [own](std::size_t first, std::span<Ledger> ledgers) {
            for (Ledger& ledger : ledgers) ledger[Quantity::p_interstrand] = 0;  // it is carried
            own->write_ledgers(first, ledgers);
          })};
}

PointArray Prescribed::power() {
  const QuantityRow& row = row_of(Quantity::p_total);
  return {std::string(row.name), std::string(row.unit), 1,
          [this](std::size_t first, std::span<double> powers) {
            std::copy_n(&powers_[first], powers.size(), powers.begin());
          }};
}

std::vector<Carried> Prescribed::carried() {
  std::vector<Carried> all{{"harmonics", &moments_, true}};
  if (cables_) all.push_back({"cables", &cables_->state()});
  if (run_.stepping == Stepping::automatic) all.push_back({"times", &times_, true});
  return all;
}

std::vector<Balance> Prescribed::step_points(std::size_t steps, std::size_t every) {
  if (!feed_) return {};
  const auto prepare = [&](std::size_t first) {
    return std::async(
        run_.history ? std::launch::async : std::launch::deferred,
        [this, first, every] { return feed_->batch(times_, first, batch_length(first, every)); });
  };
  const Batch batch = (next_.valid() ? std::move(next_) : prepare(rows_done_)).get();
  if (rows_done_ + steps < times_.size()) next_ = prepare(rows_done_ + steps);

  Engine& engine = feed_->engine();
  std::vector<Balance> balances(steps * engine.sections());
  try {
    if (Balance all; rows_done_ == 0) {
      engine.initialize(feed_->inputs(batch), all, balances);
    } else {
      engine.account(batch.dts, feed_->inputs(batch), {}, balances);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: counting from {} s and point {}, {}", run_.source.string(),
                                 times_[rows_done_], share().first, error.what()));
  }
  for (Balance& chunk : balances) {
    chunk.peak_point = static_cast<std::int64_t>(share().point(chunk.peak_point));
  }
  return balances;
}

std::vector<double> Prescribed::step_cables(std::size_t steps, std::vector<Multipoles>& harmonics) {
  std::vector<double> powers(steps);
  for (std::size_t i = 0; i < steps && cables_; ++i) {
    const std::size_t step = rows_done_ + i;
    const double dt = step == 0 ? 0 : times_[step] - times_[step - 1];
    if (run_.history_has(field_column)) {
      const auto field = [&](DriveColumn column) {
        return history_at(*run_.history, column, {&times_[step], 1}, 0, run_.coil.points());
      };
      powers[i] = cables_->trial(dt, field(field_column), field(field_y_column));
    } else {
      std::vector<double> currents;
      std::vector<double> weights;
      for (const Circuit& circuit : run_.circuits)
        currents.push_back(circuit.current.at(times_[step]));
      run_.coil.append_field_weights(currents, weights);
      powers[i] = cables_->trial(dt, weights);
    }
    cables_->commit();
    if (harmonics_) harmonics[i] = cables_->multipoles(*harmonics_);
  }
  return powers;
}

void Prescribed::add_to_series(const std::vector<Balance>& own,
                               std::span<const double> cable_powers) {
  std::vector<std::vector<Balance>> by_rank;
  for (const std::string& bytes : ranks_.gather(to_bytes(own))) {
    by_rank.push_back(from_bytes<Balance>(bytes));
  }
  const std::size_t steps = cable_powers.size();
  for (std::size_t step = 0; step < steps && ranks_.leads(); ++step) {
    std::vector<Balance> circuits(std::max<std::size_t>(1, run_.circuits.size()),
                                  {.peak_load = -1});
    auto circuit = chunk_circuits_.begin();
    for (const std::vector<Balance>& balances : by_rank) {
      const std::size_t chunks = balances.size() / steps;
      for (const Balance& chunk : std::span(balances).subspan(step * chunks, chunks)) {
        circuits[*circuit++] += chunk;
      }
    }
    Balance sum{.peak_load = -1};
    sum.power[Quantity::p_interstrand] = cable_powers[step];
    for (std::size_t c = 0; c < circuits.size(); ++c) {
      if (run_.coil.resistive_share != 1) {
        const double current = run_.history_has(current_column)
                                   ? 0
                                   : run_.circuits[c].current.at(times_[rows_done_ + step]);
        lengthen_resistance(circuits[c], run_.coil, current);
      }
      sum += circuits[c];
    }
    series_.append(sum);
    for (const Balance& part : circuits) series_.numbers.push_back(part.voltage);
  }
}

void Prescribed::add_harmonics(std::span<const Multipoles> of_cables) {
  const std::vector<Multipoles> of_strands = add_over_ranks(
      ranks_, moment_sums_ ? moment_sums_->of_batch(of_cables.size()) : std::vector<Multipoles>(),
      of_cables.size());
  for (std::size_t step = 0; step < of_cables.size(); ++step) {
    std::ranges::copy(of_strands[step], std::back_inserter(moments_));
    std::ranges::copy(of_cables[step], std::back_inserter(moments_));
  }
}

void Prescribed::advance(std::size_t every) {
  const std::size_t steps = batch_length(rows_done_, every);
  std::vector<Balance> balances;
  std::vector<double> cable_powers;
  std::vector<Multipoles> cable_harmonics(harmonics_ ? steps : 0);
  ranks_.together([&] {
    const bool wants_powers = feed_ && is_snapshot(rows_done_);
    const std::vector<double> before = wants_powers ? total_energies() : std::vector<double>();
    balances = step_points(steps, every);
    cable_powers = step_cables(steps, cable_harmonics);
    if (!wants_powers) return;
    powers_ = total_energies();
    const double dt = times_[rows_done_] - times_[rows_done_ - 1];
    for (std::size_t i = 0; i < powers_.size(); ++i) powers_[i] = (powers_[i] - before[i]) / dt;
  });
  add_to_series(balances, cable_powers);
  if (harmonics_) add_harmonics(cable_harmonics);
  rows_done_ += steps;
}

Series Prescribed::samples() const {
  return rows_by_sample(run_, run_.times, times_, series_, course_);
}

std::vector<double> Prescribed::field_errors() const {
  if (!harmonics_) return {};
  return harmonics_by_sample(run_, run_.times, *harmonics_,
                             {times_, 2 * Multipoles().size(), moments_}, course_);
}

}  // namespace rohf
