#include "host/write/run_files.hpp"

#include "host/write/loss_picture.hpp"
#include "host/write/normal_zones.hpp"
#include "host/write/tables.hpp"

namespace rohf {
namespace {

/// How many of file_columns() the first release had.
constexpr std::size_t released_columns = losses_up_to(Mechanism::transport) + 1;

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
  for (const auto& [file, table] : tables_of(results)) write_csv(table, staging.add(folder / file));
  if (results.run.writes_vtu && results.run.cell_length > 0) write_movie(results, folder, staging);
  if (results.run.writes_vtu && results.metal) staging.add(folder / metal_file, metal_vtu(results));
  staging.add(folder / picture_file, loss_picture(results).svg);
  staging.add(folder / page_file, run_page(results));
  std::string summary = summary_json(results);
  staging.add(folder / summary_file, summary);
  return summary;
}

}  // namespace rohf
