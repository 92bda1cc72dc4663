#include "host/report/point_files.hpp"

#include "host/report/run_files.hpp"

namespace rohf {
namespace {

constexpr std::array energy_names{"hysteresis", "eddy", "joule", "total"};

std::vector<double> column_of(std::span<const double> records, std::size_t width,
                              std::size_t column) {
  std::vector<double> values(records.size() / width);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = records[i * width + column];
  return values;
}

/// The three energies that each record starts with, and their total.
std::array<std::vector<double>, 4> energy_columns(std::span<const double> records,
                                                  std::size_t width) {
  std::array columns{column_of(records, width, 0), column_of(records, width, 1),
                     column_of(records, width, 2), std::vector<double>()};
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    columns[3].push_back(Energy{columns[0][i], columns[1][i], columns[2][i]}.total());
  }
  return columns;
}

}  // namespace

PointFiles::PointFiles(const Case& run, const Path& folder, Staging& staging)
    : run_(run), file_(hdf5::File::create(staging.add(folder / hdf5_file))) {
  file_.set("format", std::string("rohf results"));
  file_.set("format_version", results_version);
  file_.set("rohf_version", std::string(version()));
  file_.set("slices", static_cast<std::int64_t>(run.coil.slices));
  describe_coil();
  const hdf5::Shape shape{run.coil.points()};
  for (const char* name : energy_names) {
    (void)file_.add(fmt::format("energy/{}", name), shape, "J/m");
  }
  for (std::size_t snapshot = 0; snapshot < run.snapshots.size(); ++snapshot) {
    for (const char* name : energy_names) {
      (void)file_.add(fmt::format("snapshots/{}/{}", snapshot, name), shape, "J/m");
    }
    (void)file_.add(fmt::format("snapshots/{}/p_total", snapshot), shape, "W/m");
  }
  std::vector<double> times;
  for (const std::size_t sample : run.snapshots) times.push_back(run.times[sample]);
  if (!times.empty()) file_.add("snapshots/time", times, "s");
  if (run.writes_vtu) {
    vtu_.emplace(staging.add(folder / vtu_file), run.coil.points(),
                 std::vector<std::string>(energy_names.begin(), energy_names.end()));
  }
}

void PointFiles::describe_coil() const {
  const Coil& coil = run_.coil;
  const auto add = [&](const std::string& name, auto member, const std::string& units) {
    std::vector<double> values;
    values.reserve(coil.sites.size());
    for (const Site& site : coil.sites) values.push_back(static_cast<double>(site.*member));
    file_.add("sites/" + name, values, units,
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
  file_.add("block_names", names);
}

void PointFiles::write_energies(std::size_t first, std::span<const double> energies) {
  const auto columns = energy_columns(energies, 3);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    file_.dataset(fmt::format("energy/{}", energy_names[c])).write(first, columns[c]);
  }
  if (vtu_) vtu_->write(run_.coil, first, columns);
}

void PointFiles::write_snapshot(std::size_t snapshot, std::size_t first,
                                std::span<const double> records) const {
  const auto columns = energy_columns(records, 4);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    file_.dataset(fmt::format("snapshots/{}/{}", snapshot, energy_names[c]))
        .write(first, columns[c]);
  }
  file_.dataset(fmt::format("snapshots/{}/p_total", snapshot))
      .write(first, column_of(records, 4, 3));
}

void PointFiles::close() {
  file_.close();
  if (vtu_) vtu_->close();
}

}  // namespace rohf
