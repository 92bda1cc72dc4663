#include "host/run/simulation.hpp"

#include <algorithm>
#include <future>

#include "host/files/state_file.hpp"

namespace rohf {
namespace {

std::vector<Energy> all_energies(const Engine& engine) {
  std::vector<Energy> energies(engine.points());
  engine.read_energies(0, energies);
  return energies;
}

std::vector<double> snapshot_of(const std::vector<Energy>& before, const std::vector<Energy>& after,
                                double dt) {
  std::vector<double> records;
  records.reserve(after.size() * Simulation::snapshot_width);
  for (std::size_t i = 0; i < after.size(); ++i) {
    const Energy& now = after[i];
    const Energy gained{now.hysteresis - before[i].hysteresis, now.eddy - before[i].eddy,
                        now.joule - before[i].joule};
    records.insert(records.end(), {now.hysteresis, now.eddy, now.joule, gained.total() / dt});
  }
  return records;
}

}  // namespace

Simulation::Simulation(const Case& run, const Options& options, const Ranks& ranks)
    : run_(run),
      ranks_(ranks),
      precision_(options.precision),
      shares_(split_points(run, ranks.size())) {
  ranks.together([&] {
    if (share().count > 0) feed_ = std::make_unique<Feed>(run, share(), options);
  });
  std::size_t most_points = 0;
  for (const Share& other : shares_) most_points = std::max(most_points, other.count);
  // A second or so of work: progress shows, and a signal is answered soon. The totals by section,
  // which rank 0 gathers, bound it too.
  const std::size_t work = std::size_t{1}
                           << (ranks.any(options.backend == Backend::cuda) ? 32 : 27);
  const Stretches stretches = stretches_of(run, {0, run.coil.points()});
  const std::size_t sections = run.coil.points() / section_points + stretches.regions.size();
  longest_batch_ =
      std::min({std::clamp<std::size_t>(work / most_points, 64, 4096),
                Feed::longest_batch(run, most_points), 1 + (std::size_t{1} << 21) / sections});

  if (!ranks.leads()) return;
  series_.circuits = std::max<std::size_t>(1, run.circuits.size());
  series_.numbers.reserve(run.times.size() * series_.width());
  for (std::size_t r = 0; r < stretches.regions.size(); ++r) {
    section_circuits_.insert(section_circuits_.end(),
                             (stretches.regions[r].points + section_points - 1) / section_points,
                             stretches.circuits[r]);
  }
}

/// The initial state, and the step to a snapshot, are batches of their own.
std::size_t Simulation::batch_length(std::size_t first, std::size_t end) const {
  const auto snapshot = std::lower_bound(run_.snapshots.begin(), run_.snapshots.end(), first);
  if (snapshot != run_.snapshots.end()) end = std::min(end, std::max(*snapshot, first + 1));
  return first == 0 ? 1 : std::min(longest_batch_, end - first);
}

std::vector<Totals> Simulation::compute(const Batch& batch) {
  Engine& engine = feed_->engine();
  std::vector<Totals> totals(batch.dts.size() * engine.sections());
  const bool takes_snapshot =
      std::binary_search(run_.snapshots.begin(), run_.snapshots.end(), samples_done_);
  const std::vector<Energy> before = takes_snapshot ? all_energies(engine) : std::vector<Energy>();
  if (Totals all; samples_done_ == 0) {
    engine.initialize(feed_->inputs(batch), all, totals);
  } else {
    engine.advance(batch.dts, feed_->inputs(batch), {}, totals);
  }
  for (Totals& section : totals) section.peak_point += static_cast<std::int64_t>(share().first);
  if (takes_snapshot) snapshots_.push_back(snapshot_of(before, all_energies(engine), batch.dts[0]));
  return totals;
}

void Simulation::add_to_series(const std::vector<Totals>& own, std::size_t steps) {
  std::vector<std::vector<Totals>> by_rank;
  for (const std::string& bytes : ranks_.gather(to_bytes(own))) {
    by_rank.push_back(from_bytes<Totals>(bytes));
  }
  for (std::size_t step = 0; step < steps && ranks_.leads(); ++step) {
    Totals sum;
    std::vector<double> voltages(series_.circuits);
    auto circuit = section_circuits_.begin();
    for (const std::vector<Totals>& totals : by_rank) {
      const std::size_t sections = totals.size() / steps;
      for (const Totals& section : std::span(totals).subspan(step * sections, sections)) {
        sum += section;
        voltages[*circuit++] += section.voltage;
      }
    }
    series_.append(sum, voltages);
  }
}

void Simulation::compute_until(std::size_t end, const std::function<bool()>& go_on) {
  const auto prepare = [&](std::size_t first) {
    return std::async(run_.history ? std::launch::async : std::launch::deferred,
                      [this, first, end] { return feed_->batch(first, batch_length(first, end)); });
  };
  std::future<Batch> next;
  while (samples_done_ < end) {
    const std::size_t steps = batch_length(samples_done_, end);
    std::vector<Totals> totals;
    ranks_.together([&] {
      if (!feed_) return;
      if (!next.valid()) next = prepare(samples_done_);
      const Batch batch = next.get();
      if (samples_done_ + steps < end) next = prepare(samples_done_ + steps);
      try {
        totals = compute(batch);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: counting from {} s and point {}, {}",
                                     run_.source.string(), run_.times[samples_done_], share().first,
                                     error.what()));
      }
    });
    add_to_series(totals, steps);
    samples_done_ += steps;
    if (!go_on()) return;
  }
}

void Simulation::collect(
    std::size_t width, const std::function<void(std::size_t, std::span<double>)>& read,
    const std::function<void(std::size_t, std::span<const double>)>& take) const {
  for (int owner = 0; owner < ranks_.size(); ++owner) {
    const Share& owned = shares_[owner];
    for (std::size_t done = 0; done < owned.count; done += piece_points) {
      std::vector<double> piece;
      ranks_.together([&] {
        if (owner != ranks_.rank()) return;
        piece.resize(std::min(piece_points, owned.count - done) * width);
        read(done, piece);
      });
      if (owner != 0) {
        const std::vector<std::string> pieces = ranks_.gather(to_bytes(piece));
        if (ranks_.leads()) piece = from_bytes<double>(pieces[owner]);
      }
      ranks_.on_leader([&] { take(owned.first + done, piece); });
    }
  }
}

void Simulation::collect_snapshot(
    std::size_t snapshot,
    const std::function<void(std::size_t, std::span<const double>)>& take) const {
  const auto read = [&](std::size_t first, std::span<double> piece) {
    std::copy_n(&snapshots_[snapshot][first * snapshot_width], piece.size(), piece.begin());
  };
  collect(snapshot_width, read, take);
}

}  // namespace rohf
