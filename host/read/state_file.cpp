#include "host/read/state_file.hpp"

#include <algorithm>
#include <cmath>

#include "host/read/strand_file.hpp"

namespace rohf {
namespace {

/// A strand, less what has no part in its state.
Strand as_stepped(Strand strand, const Losses& losses) {
  if (!losses.magnetization || !strand.has_magnetization()) {
    strand.diameter = 0;
    strand.magnetization = {};
  }
  return strand;
}

}  // namespace

StateOwner StateOwner::of(const Engine& engine) {
  Losses losses = engine.options().losses;
  losses.interstrand = false;
  return {engine.strands(), engine.regions(), losses, engine.fill()};
}

std::size_t StateOwner::points() const {
  std::size_t points = 0;
  for (const Region& region : regions) points += region.points;
  return points;
}

std::vector<double> StateOwner::region_table() const {
  std::vector<double> table;
  for (const Region& region : regions) {
    table.insert(table.end(),
                 {static_cast<double>(region.strand), static_cast<double>(region.points)});
  }
  return table;
}

std::string StateOwner::loss_names() const {
  std::vector<std::string> names;
  for (const Mechanism mechanism : mechanisms) {
    if (losses.has(mechanism)) names.emplace_back(name(mechanism));
  }
  return join(names, ",");
}

StateFile::StateFile(const Path& path, const StateOwner& owner)
    : path_(path), file_(hdf5::File::open(path)) {
  if (!file_.has_attribute("format") || file_.text("format") != state_format) {
    refuse("this is not a state file of rohf");
  }
  if (version() > state_version) {
    refuse(fmt::format("its format version is {}, from a newer rohf; this one reads up to {}",
                       version(), state_version));
  }
  const std::string losses =
      version() > 1 ? file_.text("losses") : std::string(name(Mechanism::transport));
  if (losses != owner.loss_names()) {
    refuse(fmt::format("it holds a state for the losses {}, and not for {}", cite(losses),
                       cite(owner.loss_names())));
  }
  if (const double fill = file_.has_attribute("fill") ? file_.number("fill") : 0;
      fill != owner.fill) {
    refuse(fmt::format("it holds a state for a fill of {}, and not of {}", fill, owner.fill));
  }
  for (std::size_t s = 0; s < owner.strands.size(); ++s) {
    const std::string name = fmt::format("strand_{}", s);
    Reading reading;
    if (!file_.has_attribute(name) ||
        as_stepped(parse_strand(Yaml::parse(file_.text(name), path), reading), owner.losses) !=
            as_stepped(owner.strands[s], owner.losses)) {
      refuse("it holds the state of another strand");
    }
  }
  const hdf5::Shape shape = file_.dataset("state").shape();
  if (shape.size() != 2 || shape[0] != owner.points()) {
    refuse(fmt::format("it holds {} points, not {}", shape.empty() ? 0 : shape[0], owner.points()));
  }
  const hdf5::Dataset regions = file_.dataset("regions");
  std::vector<double> table(2 * owner.regions.size());
  if (regions.shape() == hdf5::Shape{owner.regions.size(), 2}) regions.read(0, table);
  if (table != owner.region_table()) refuse("its points are divided into other regions");
}

void StateFile::read(const std::string& dataset, std::size_t width, std::size_t first,
                     std::span<double> values) const {
  const hdf5::Dataset found = file_.dataset(dataset);
  if (const hdf5::Shape shape = found.shape(); shape.size() != 2 || shape[1] != width) {
    refuse(fmt::format("its {} has the wrong width", dataset));
  }
  found.read(first, values);
  const double largest = dataset == "state" ? ranges::current.highest : 1e300;
  if (!std::ranges::all_of(values, [&](double x) { return std::abs(x) <= largest; })) {
    refuse("it holds a state or an energy that no step could give");
  }
}

void StateFile::refuse(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", path_.string(), cause));
}

std::vector<PointArray> arrays_of(const Engine& engine, Engine* to_write) {
  const bool has_energies = engine.options().energies;
  return {state_array(&engine, engine.state_width(), to_write),
          energy_array(
              kinds_of(StateOwner::of(engine).losses),
              [&engine, has_energies](std::size_t first, std::span<Ledger> ledgers) {
                if (has_energies) engine.read_ledgers(first, ledgers);
              },
              [=](std::size_t first, std::span<Ledger> ledgers) {
                if (has_energies) to_write->write_ledgers(first, ledgers);
              })};
}

void load_state(Engine& engine, const std::filesystem::path& path) {
  const StateFile file(path, StateOwner::of(engine));
  std::vector<double> lengths;
  if (file.file().has("length")) {
    lengths.resize(engine.points());
    engine.read_lengths(0, lengths);
    // Lengths that the caller has set already are the caller's last word.
    if (std::ranges::any_of(lengths, [](double length) { return length != 1; })) lengths.clear();
    if (!lengths.empty()) file.read("length", 1, 0, lengths);
    if (!std::ranges::all_of(lengths, [](double x) { return ranges::length.contains(x); })) {
      file.refuse("it holds a length that no point could have");
    }
  }
  // Reading twice costs less than the memory for a copy to fall back on.
  for (const bool commit : {false, true}) {
    for (const PointArray& array : arrays_of(engine, &engine)) {
      for (std::size_t first = 0; first < engine.points(); first += piece_points) {
        std::vector<double> piece(std::min(piece_points, engine.points() - first) * array.width);
        file.read(array.name, array.width, first, piece);
        if (commit) array.write(first, piece);
      }
    }
  }
  if (!lengths.empty()) engine.set_lengths(lengths);
}

}  // namespace rohf
