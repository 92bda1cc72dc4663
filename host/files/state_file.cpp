#include "host/files/state_file.hpp"

#include <algorithm>
#include <cmath>

#include "host/files/output_file.hpp"
#include "host/files/strand_file.hpp"

namespace rohf {
namespace {

constexpr std::int64_t state_version = 1;

std::size_t points_of(const StateOwner& owner) {
  std::size_t points = 0;
  for (const Region& region : owner.regions) points += region.points;
  return points;
}

std::vector<double> region_table(const StateOwner& owner) {
  std::vector<double> table;
  for (const Region& region : owner.regions) {
    table.insert(table.end(),
                 {static_cast<double>(region.strand), static_cast<double>(region.points)});
  }
  return table;
}

}  // namespace

StateFile StateFile::create(const Path& path, const StateOwner& owner, std::size_t width) {
  const hdf5::File file = hdf5::File::create(path);
  file.set("format", std::string("rohf state"));
  file.set("format_version", state_version);
  file.set("rohf_version", std::string(version()));
  for (std::size_t s = 0; s < owner.strands.size(); ++s) {
    file.set(fmt::format("strand_{}", s), to_yaml(owner.strands[s]));
  }
  file.add("regions", {owner.regions.size(), 2}, "", hdf5::Type::integer)
      .write(0, region_table(owner));
  return {path, file, file.add("state", {points_of(owner), width}, "A", hdf5::Type::real, true),
          file.add("energy", {points_of(owner), 3}, "J/m", hdf5::Type::real, true)};
}

StateFile StateFile::open(const Path& path, const StateOwner& owner) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("{}: {}", path.string(), cause));
  };
  const hdf5::File file = hdf5::File::open(path);
  if (!file.has_attribute("format") || file.text("format") != "rohf state") {
    refuse("this is not a state file of rohf");
  }
  if (const std::int64_t found = file.integer("format_version"); found > state_version) {
    refuse(fmt::format("its format version is {}, from a newer rohf; this one reads up to {}",
                       found, state_version));
  }
  for (std::size_t s = 0; s < owner.strands.size(); ++s) {
    const std::string name = fmt::format("strand_{}", s);
    if (!file.has_attribute(name) ||
        parse_strand(Yaml::parse(file.text(name), path)) != owner.strands[s]) {
      refuse("it holds the state of another strand");
    }
  }
  const hdf5::Dataset state = file.dataset("state");
  const hdf5::Shape shape = state.shape();
  if (shape.size() != 2 || shape[0] != points_of(owner)) {
    refuse(
        fmt::format("it holds {} points, not {}", shape.empty() ? 0 : shape[0], points_of(owner)));
  }
  const hdf5::Dataset regions = file.dataset("regions");
  std::vector<double> table(2 * owner.regions.size());
  if (regions.shape() == hdf5::Shape{owner.regions.size(), 2}) regions.read(0, table);
  if (table != region_table(owner)) refuse("its points are divided into other regions");
  return {path, file, state, file.dataset("energy")};
}

void StateFile::read_records(const Engine& engine, std::size_t first, std::span<double> records) {
  const std::size_t width = engine.state_width();
  const std::size_t count = records.size() / record_width(engine);
  std::vector<double> state(count * width);
  std::vector<Energy> energies(count);
  engine.read_state(first, state);
  if (engine.options().energies) engine.read_energies(first, energies);
  auto to = records.begin();
  for (std::size_t i = 0; i < count; ++i) {
    to = std::copy_n(&state[i * width], width, to);
    for (const double energy : {energies[i].hysteresis, energies[i].eddy, energies[i].joule}) {
      *to++ = energy;
    }
  }
}

void StateFile::write(std::size_t first, std::span<const double> records) const {
  const std::size_t width = state_.shape()[1];
  std::vector<double> state;
  std::vector<double> energy;
  for (std::size_t i = 0; i < records.size(); ++i) {
    (i % (width + 3) < width ? state : energy).push_back(records[i]);
  }
  state_.write(first, state);
  energy_.write(first, energy);
}

void StateFile::load(Engine& engine, std::size_t first) const {
  if (state_.shape()[1] != engine.state_width()) {
    throw InputError(path_.string() + ": its state has the wrong width");
  }
  // Reading twice costs less than the memory for a copy to fall back on.
  for (const bool commit : {false, true}) {
    for (std::size_t done = 0; done < engine.points(); done += piece_points) {
      const std::size_t count = std::min(piece_points, engine.points() - done);
      std::vector<double> state(count * engine.state_width());
      std::vector<double> energy(count * 3);
      state_.read(first + done, state);
      energy_.read(first + done, energy);
      if (!std::all_of(state.begin(), state.end(),
                       [](double x) { return ranges::current.contains(x); }) ||
          !std::all_of(energy.begin(), energy.end(),
                       [](double x) { return std::abs(x) < 1e300; })) {
        throw InputError(path_.string() +
                         ": it holds a state or an energy that no step could give");
      }
      if (!commit) continue;
      engine.write_state(done, state);
      std::vector<Energy> energies(count);
      for (std::size_t i = 0; i < count; ++i) {
        energies[i] = {energy[3 * i], energy[3 * i + 1], energy[3 * i + 2]};
      }
      if (engine.options().energies) engine.write_energies(done, energies);
    }
  }
}

void save_state(const Engine& engine, const std::filesystem::path& path) {
  Staging staging;
  const StateFile file = StateFile::create(staging.add(path), {engine.strands(), engine.regions()},
                                           engine.state_width());
  for (std::size_t first = 0; first < engine.points(); first += piece_points) {
    std::vector<double> records(std::min(piece_points, engine.points() - first) *
                                StateFile::record_width(engine));
    StateFile::read_records(engine, first, records);
    file.write(first, records);
  }
  file.file().close();
  staging.publish();
}

void load_state(Engine& engine, const std::filesystem::path& path) {
  StateFile::open(path, {engine.strands(), engine.regions()}).load(engine, 0);
}

}  // namespace rohf
