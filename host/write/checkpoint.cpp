#include "host/write/checkpoint.hpp"

#include "host/formats/output_file.hpp"
#include "host/write/state_writer.hpp"

namespace rohf {

void write_checkpoint(const Path& path, const RunIdentity& identity, Driver& driver,
                      Snapshots& snapshots) {
  const Ranks& ranks = driver.ranks();
  Staging staging;
  std::optional<hdf5::File> file;
  ranks.on_leader([&] {
    file = create_state_file(staging.add(path), owner_of(driver.run()),
                             driver.engine()->state_layout(), state_version);
    const Series& series = driver.series();
    const hdf5::Dataset dataset =
        add_guarded(*file, "run/series", series.rows(), series.names.size(), "");
    dataset.write(0, series.numbers);
    dataset.set("columns", join(series.names, ","));
    dataset.set("case", identity.of_case);
    dataset.set("further", identity.further);
    for (const Carried& own : driver.carried()) {
      if (!own.values().empty())
        add_guarded(*file, "run/" + own.name, own.values().size(), 1, "").write(0, own.values());
    }
  });
  std::vector<PointArray> arrays = driver.kept();
  for (std::size_t snapshot = 0; snapshot < snapshots.taken(); ++snapshot)
    arrays.push_back(snapshots.array(snapshot));
  for (const PointArray& array : arrays) {
    const std::string name = dataset_of(array);
    driver.collect(array, [&](std::size_t first, std::span<const double> piece) {
      if (!file->has(name))
        (void)add_guarded(*file, name, driver.run().coil.points(), array.width, array.unit);
      file->dataset(name).write(first, piece);
    });
  }
  ranks.on_leader([&] {
    file->close();
    staging.publish();
  });
}

}  // namespace rohf
