#include "host/write/run_files.hpp"

#include "host/write/field_errors.hpp"
#include "host/write/loss_picture.hpp"
#include "host/write/normal_zones.hpp"

namespace rohf {
namespace {

/// A name that a spreadsheet will neither split nor take for a formula.
std::string csv_text(const std::string& name) {
  const bool formula = name.find_first_of("=+-@\t\r") == 0 && !parse_number(name);
  if (!formula && name.find_first_of(",;\"\r\n") == std::string::npos) return name;
  std::string quoted = formula ? "\"'" : "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

/// How many of file_columns() the first release had.
constexpr std::size_t released_columns = losses_up_to(Mechanism::transport) + 1;

void write_loss_map(const Results& results, const Path& path) {
  const Coil& coil = results.run.coil;
  const std::vector<LossColumn> columns = file_columns();
  const auto z_follows = [&](std::size_t c) {
    return c + 1 == released_columns && coil.geometry == Geometry::points;
  };
  OutputFile file(path);
  file.print("block,conductor,strand,x,y");
  for (std::size_t c = 0; c < columns.size(); ++c)
    file.print(",{}{}", columns[c].name(), z_follows(c) ? ",z" : "");
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Site& site = coil.sites[s];
    const Ledger loss = results.loss.of_site(s);
    file.print("\n{},{},{},{},{}", csv_text(coil.blocks[site.block].name), site.conductor,
               site.strand, site.x, site.y);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      file.print(",{}", columns[c].of(loss));
      if (z_follows(c)) file.print(",{}", site.z);
    }
  }
  file.print("\n");
  file.close();
}

void write_series(const Series& series, const Path& path) {
  const std::vector<LossColumn> losses = file_columns();
  const std::span released = std::span(losses).first(released_columns);
  const std::span later = std::span(losses).subspan(released_columns);
  const std::size_t time = series.index("time");
  const std::size_t current = series.index("current");  // the driver's own columns follow it
  const std::size_t middle_end = series.names.size() - series.later_columns;
  OutputFile file(path);
  const auto print_names = [&](std::size_t first, std::size_t end) {
    for (std::size_t c = first; c < end; ++c) file.print(",{}", csv_text(series.names[c]));
  };
  const auto print_values = [&](std::size_t row, std::size_t first, std::size_t end) {
    for (std::size_t c = first; c < end; ++c) file.print(",{}", series.at(row, c));
  };
  file.print("time,current,voltage");
  for (const LossColumn& loss : released) file.print(",p_{}", loss.name());
  print_names(current + 1, middle_end);
  for (const LossColumn& loss : later) file.print(",p_{}", loss.name());
  print_names(middle_end, series.names.size());
  for (std::size_t row = 0; row < series.rows(); ++row) {
    const Balance balance = series.balance(row);
    file.print("\n{},{},{}", series.at(row, time), series.at(row, current), balance.voltage);
    for (const LossColumn& loss : released) file.print(",{}", loss.of(balance.power));
    print_values(row, current + 1, middle_end);
    for (const LossColumn& loss : later) file.print(",{}", loss.of(balance.power));
    print_values(row, middle_end, series.names.size());
  }
  file.print("\n");
  file.close();
}

void write_turns(const Case& run, const DischargeResults& discharge, const Path& path) {
  std::vector<std::string> voltages(run.coil.turns.size());
  for (std::size_t i = 1; i < discharge.ground_voltages.size(); ++i) {
    voltages[run.winding_order[i - 1]] = fmt::format("{}", discharge.ground_voltages[i]);
  }
  OutputFile file(path);
  file.print("block,conductor,x,y,quench_time,temperature,voltage_to_ground\n");
  for (std::size_t t = 0; t < run.coil.turns.size(); ++t) {
    const Turn& turn = run.coil.turns[t];
    double hottest = 0;
    for (const std::size_t site : turn.sites)
      hottest = std::max(hottest, discharge.frames.back().sites[site]);
    const std::optional<double> quench = discharge.quench_times[t];
    file.print("{},{},{},{},{},{},{}\n", csv_text(run.coil.blocks[turn.block].name), turn.conductor,
               turn.x, turn.y, quench ? fmt::format("{}", *quench) : "", hottest, voltages[t]);
  }
  file.close();
}

}  // namespace

std::vector<LossColumn> file_columns() {
  std::vector<LossColumn> columns;
  for (const Quantity loss : loss_kinds) {
    columns.push_back({loss});
    if (columns.size() + 1 == released_columns) columns.emplace_back();
  }
  return columns;
}

std::vector<LossColumn> shown_columns(const Losses& losses) {
  std::vector<LossColumn> columns;
  for (const Quantity loss : loss_kinds) {
    if (losses.has(row_of(loss).mechanism)) columns.push_back({loss});
  }
  columns.emplace_back();
  return columns;
}

std::vector<std::vector<std::string>> reading_table(const Notes& notes) {
  std::vector<std::vector<std::string>> rows{{"file", "from", "read as", "unit", "values"}};
  for (const FileNote& file : notes.files) {
    for (const ColumnNote& column : file.columns) {
      rows.push_back({file.path.filename().string(), column.place, column.quantity, column.unit,
                      column.range});
    }
    constexpr std::size_t most_named = 12;
    std::vector<std::string> unused = file.unused;
    if (unused.size() > most_named) {
      unused.resize(most_named);
      unused.push_back(fmt::format("and {} more", file.unused.size() - most_named));
    }
    for (const std::string& place : unused)
      rows.push_back({file.path.filename().string(), place, "not used", "", ""});
  }
  return rows;
}

std::string write_run_files(const Results& results, const Path& folder, Staging& staging) {
  write_loss_map(results, staging.add(folder / map_file));
  write_series(results.series, staging.add(folder / series_file));
  if (results.discharge)
    write_turns(results.run, *results.discharge, staging.add(folder / turns_file));
  if (results.run.aperture) write_harmonics(results, staging.add(folder / harmonics_file));
  if (results.run.writes_vtu && results.run.cell_length > 0) write_movie(results, folder, staging);
  staging.add(folder / picture_file, loss_picture(results).svg);
  staging.add(folder / page_file, run_page(results));
  std::string summary = summary_json(results);
  staging.add(folder / summary_file, summary);
  return summary;
}

}  // namespace rohf
