// A checkpoint is a state file of the whole coil, with a group "run" for the rest.

#include <algorithm>
#include <bit>

#include "host/files/output_file.hpp"
#include "host/files/state_file.hpp"
#include "host/run/simulation.hpp"

namespace rohf {
namespace {

/// FNV-1a, a word at a time. It tells cases apart, and resists no forgery.
class Fingerprint {
public:
  template <class... Numbers>
  void add(Numbers... numbers) {
    for (const double number : {static_cast<double>(numbers)...}) {
      hash_ = std::rotl((hash_ ^ std::bit_cast<std::uint64_t>(number)) * 0x100000001b3, 29);
    }
  }
  void add_all(const Waveform& waveform) {
    for (const double time : waveform.times) add(time);
    for (const double value : waveform.values) add(value);
  }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", hash_); }

private:
  std::uint64_t hash_ = 0xcbf29ce484222325;
};

/// Of all that the results depend on but the strands, which a state file checks, and a history's
/// values, which would have to be read twice. Fields are rounded: their last bits vary with libm.
std::string fingerprint(const Case& run, Precision precision) {
  Fingerprint print;
  const Coil& coil = run.coil;
  print.add(static_cast<int>(precision), coil.slices, static_cast<int>(run.temperature.by));
  for (std::size_t site = 0; site < coil.sites.size(); ++site) {
    print.add(coil.sites[site].length, coil.sites[site].current, coil.circuit(site));
  }
  for (const FieldTerm& term : coil.fields) {
    for (const Vector& field : term) {
      print.add(
          static_cast<float>(std::abs(field[0]) + 2 * std::abs(field[1]) + 3 * std::abs(field[2])));
    }
  }
  for (const double current : coil.map_currents) print.add(current);
  for (const Circuit& circuit : run.circuits) print.add_all(circuit.current);
  print.add_all(run.temperature.waveform);
  for (const double time : run.times) print.add(time);
  for (const std::size_t sample : run.snapshots) print.add(sample);
  print.add(run.history_has(current_column), run.history_has(field_column),
            run.history_has(temperature_column));
  return print.text();
}

std::size_t snapshots_before(const Case& run, std::size_t sample) {
  return std::lower_bound(run.snapshots.begin(), run.snapshots.end(), sample) -
         run.snapshots.begin();
}

std::string snapshot_name(std::size_t snapshot) { return fmt::format("run/snapshot_{}", snapshot); }

}  // namespace

void Simulation::save(const Path& path) const {
  const std::size_t points = run_.coil.points();
  Staging staging;
  std::unique_ptr<StateFile> file;
  ranks_.on_leader([&] {
    const std::vector<Region> regions = stretches_of(run_, {0, points}).regions;
    file = std::make_unique<StateFile>(
        StateFile::create(staging.add(path), {run_.strands, regions}, engine().state_width()));
    const hdf5::Dataset series = file->file().add("run/series", {samples_done_, series_.width()},
                                                  "", hdf5::Type::real, true);
    series.write(0, series_.numbers);
    series.set("case", fingerprint(run_, precision_));
  });
  collect(
      feed_ ? StateFile::record_width(engine()) : 0,
      [&](std::size_t first, std::span<double> piece) {
        StateFile::read_records(engine(), first, piece);
      },
      [&](std::size_t first, std::span<const double> piece) { file->write(first, piece); });
  for (std::size_t snapshot = 0; snapshot < snapshots_before(run_, samples_done_); ++snapshot) {
    hdf5::Dataset dataset(nullptr);
    collect_snapshot(snapshot, [&](std::size_t first, std::span<const double> piece) {
      if (first == 0) {
        dataset = file->file().add(snapshot_name(snapshot), {points, snapshot_width}, "",
                                   hdf5::Type::real, true);
      }
      dataset.write(first, piece);
    });
  }
  ranks_.on_leader([&] {
    file->file().close();
    staging.publish();
  });
}

void Simulation::load(const Path& path) {
  ranks_.together([&] {
    const std::vector<Region> regions = stretches_of(run_, {0, run_.coil.points()}).regions;
    const StateFile file = StateFile::open(path, {run_.strands, regions});
    const hdf5::Dataset series = file.file().dataset("run/series");
    const hdf5::Shape shape = series.shape();
    if (series.text("case") != fingerprint(run_, precision_) || shape.size() != 2 ||
        shape[0] > run_.times.size()) {
      throw InputError(
          path.string() +
          ": it is of another coil, drive or precision; leave out --resume to start again");
    }
    samples_done_ = shape[0];
    if (ranks_.leads()) {
      series_.numbers.resize(samples_done_ * series_.width());
      series.read(0, series_.numbers);
    }
    if (!feed_) return;
    file.load(feed_->engine(), share().first);
    for (std::size_t snapshot = 0; snapshot < snapshots_before(run_, samples_done_); ++snapshot) {
      file.file()
          .dataset(snapshot_name(snapshot))
          .read(share().first, snapshots_.emplace_back(share().count * snapshot_width));
    }
  });
}

}  // namespace rohf
