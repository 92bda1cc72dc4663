#include "host/write/state_writer.hpp"

#include <algorithm>

#include "host/formats/output_file.hpp"

namespace rohf {

hdf5::Dataset add_guarded(const hdf5::File& file, const std::string& name, std::size_t rows,
                          std::size_t width, const std::string& unit) {
  return file.add(name, {rows, width}, unit, hdf5::Type::real, true);
}

hdf5::File create_state_file(const Path& path, const StateOwner& owner,
                             const std::vector<StateBlock>& layout, std::int64_t format_version) {
  hdf5::File file = hdf5::File::create(path);
  file.set("format", std::string(state_format));
  file.set("format_version", format_version);
  if (owner.fill > 0) file.set("fill", owner.fill);
  file.set("rohf_version", std::string(version()));
  file.set("losses", owner.loss_names());
  for (std::size_t s = 0; s < owner.strands.size(); ++s) {
    file.set(fmt::format("strand_{}", s), to_yaml(owner.strands[s]));
  }
  file.add("regions", {owner.regions.size(), 2}, "", hdf5::Type::integer)
      .write(0, owner.region_table());

  std::vector<std::string> names, units, widths, kinds;
  std::size_t width = 0;
  for (const StateBlock& block : layout) {
    names.emplace_back(block.name);
    units.emplace_back(block.unit);
    widths.push_back(std::to_string(block.width));
    width += block.width;
  }
  const hdf5::Dataset state = add_guarded(file, "state", owner.points(), width, join(units, ","));
  state.set("blocks", join(names, ","));
  state.set("widths", join(widths, ","));
  for (const Quantity loss : kinds_of(owner.losses)) kinds.emplace_back(row_of(loss).energy_name());
  add_guarded(file, "energy", owner.points(), kinds.size(), "J/m").set("columns", join(kinds, ","));
  return file;
}

void save_state(const Engine& engine, const std::filesystem::path& path) {
  Staging staging;
  const hdf5::File file = create_state_file(staging.add(path), StateOwner::of(engine),
                                            engine.state_layout(), engine_state_version);
  for (const PointArray& array : arrays_of(engine, nullptr)) {
    for (std::size_t first = 0; first < engine.points(); first += piece_points) {
      std::vector<double> piece(std::min(piece_points, engine.points() - first) * array.width);
      array.read(first, piece);
      file.dataset(array.name).write(first, piece);
    }
  }
  std::vector<double> lengths(engine.points());
  engine.read_lengths(0, lengths);
  if (std::ranges::any_of(lengths, [](double length) { return length != 1; })) {
    add_guarded(file, "length", lengths.size(), 1, "m").write(0, lengths);
  }
  file.close();
  staging.publish();
}

}  // namespace rohf
