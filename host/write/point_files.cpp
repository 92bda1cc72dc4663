#include "host/write/point_files.hpp"

#include "host/formats/hdf5.hpp"
#include "host/write/run_files.hpp"
#include "host/write/vtu.hpp"

namespace rohf {
namespace {

struct PointColumn {
  std::string name;
  std::vector<double> values;
};

/// The columns of one of a driver's arrays, whose records may lie within wider ones. Energies get
/// their total.
std::vector<PointColumn> columns_of(const RunPlan& run, const PointArray& array,
                                    std::span<const double> records, std::size_t width,
                                    std::size_t offset = 0) {
  std::vector<PointColumn> columns;
  if (array.name == "energy") {
    for (const Quantity loss : kinds_of(run.losses))
      columns.push_back({std::string(row_of(loss).energy_name())});
  } else if (array.name == "moment") {
    for (const Quantity part : {Quantity::mx, Quantity::my})
      columns.push_back({std::string(row_of(part).name)});
  } else {
    columns.push_back({array.name});
  }
  std::vector<double> total(records.size() / width);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    columns[c].values.resize(total.size());
    for (std::size_t i = 0; i < total.size(); ++i)
      total[i] += columns[c].values[i] = records[i * width + offset + c];
  }
  if (array.name == "energy") columns.push_back({"total", std::move(total)});
  return columns;
}

void describe_coil(const hdf5::File& file, const Coil& coil) {
  const auto add = [&](const std::string& name, auto member, const std::string& units) {
    std::vector<double> values;
    values.reserve(coil.sites.size());
    for (const Site& site : coil.sites) values.push_back(static_cast<double>(site.*member));
    file.add("sites/" + name, values, units,
             units.empty() ? hdf5::Type::integer : hdf5::Type::real);
  };
  add("block", &Site::block, "");
  add("conductor", &Site::conductor, "");
  add("strand", &Site::strand, "");
  add("x", &Site::x, "m");
  add("y", &Site::y, "m");
  if (coil.geometry == Geometry::points) add("z", &Site::z, "m");
  add("length", &Site::length, "m");
  std::vector<std::string> names;
  for (const Block& block : coil.blocks) names.push_back(block.name);
  file.add("block_names", names);
}

void add_potentials(const hdf5::File& file, const Coil& coil, const Waveform& potentials) {
  if (potentials.times.empty()) return;
  std::vector<double> conductors;
  for (const Turn& turn : coil.turns) conductors.push_back(static_cast<double>(turn.conductor));
  file.add("turns/conductor", conductors, "", hdf5::Type::integer);
  file.add("turns/time", potentials.times, "s");
  file.add("turns/potential", hdf5::Shape{potentials.times.size(), potentials.width}, "V")
      .write(0, potentials.values);
}

hdf5::File create_results(const Path& path, const RunPlan& run, std::size_t snapshots) {
  hdf5::File file = hdf5::File::create(path);
  file.set("format", std::string("rohf results"));
  file.set("format_version", results_version);
  file.set("rohf_version", std::string(version()));
  file.set("slices", static_cast<std::int64_t>(run.coil.slices));
  describe_coil(file, run.coil);
  if (snapshots > 0) file.add("snapshots/time", std::span(run.snapshots).first(snapshots), "s");
  return file;
}

}  // namespace

void write_point_files(const RunPlan& run, const PointValues& values, const Ranks& ranks,
                       const Path& folder, Staging& staging, LossTally& loss) {
  std::optional<hdf5::File> file;
  std::optional<VtuFile> vtu;
  ranks.on_leader([&] {
    file = create_results(staging.add(folder / hdf5_file), run, values.snapshots.size());
    add_potentials(*file, run.coil, values.turn_potentials);
    std::vector<std::string> names;
    for (const PointArray& array : values.at_end) {
      for (const PointColumn& column : columns_of(run, array, {}, 1)) names.push_back(column.name);
    }
    if (run.writes_vtu) vtu.emplace(staging.add(folder / vtu_file), run.coil, names);
  });
  const auto store = [&](const std::string& group, const PointColumn& column,
                         const std::string& unit, std::size_t first) {
    if (first == 0) (void)file->add(group + column.name, hdf5::Shape{run.coil.points()}, unit);
    file->dataset(group + column.name).write(first, column.values);
  };

  for (const PointArray& array : values.at_end) {
    values.collect(array, [&](std::size_t first, std::span<const double> piece) {
      loss.add(array, first, piece);
      for (const PointColumn& column : columns_of(run, array, piece, array.width)) {
        store(array.width > 1 ? array.name + "/" : "", column, array.unit, first);
        if (vtu) vtu->write(column.name, column.values);
      }
    });
  }
  for (std::size_t snapshot = 0; snapshot < values.snapshots.size(); ++snapshot) {
    const PointArray& records = values.snapshots[snapshot];
    values.collect(records, [&](std::size_t first, std::span<const double> piece) {
      std::size_t offset = 0;
      for (const PointArray& part : values.parts) {
        for (const PointColumn& column : columns_of(run, part, piece, records.width, offset)) {
          store(fmt::format("snapshots/{}/", snapshot), column, part.unit, first);
        }
        offset += part.width;
      }
    });
  }
  ranks.on_leader([&] {
    file->close();
    if (vtu) vtu->close();
  });
}

}  // namespace rohf
