#include "host/solve/values.hpp"
#include "host/write/publish.hpp"
#include "host/write/run_files.hpp"
#include "host/write/tables.hpp"

namespace rohf {
namespace {

std::string table_name(std::string_view file) { return Path(file).stem().string(); }

DataTable find_table(const Result& result, const std::string& name) {
  for (auto& [file, table] : tables_of(*result.parts().results)) {
    if (table_name(file) == name) return std::move(table);
  }
  throw InputError(
      fmt::format("this result has no table {}{}", cite(name), suggest(name, result.tables())));
}

}  // namespace

ResultColumn filled(const DataTable::Column& column, std::size_t rows) {
  ResultColumn own{column.name, {}, {}, column.kind == DataTable::Kind::whole};
  for (std::size_t row = 0; row < rows; ++row) {
    column.text ? own.texts.push_back(column.text(row)) : own.numbers.push_back(column.number(row));
  }
  return own;
}

std::string Result::summary() const { return summary_json(*parts_->results); }

std::vector<std::string> Result::tables() const {
  std::vector<std::string> names;
  for (const auto& [file, table] : tables_of(*parts_->results)) names.push_back(table_name(file));
  return names;
}

std::vector<ResultColumn> Result::table(const std::string& name) const {
  const DataTable table = find_table(*this, name);
  std::vector<ResultColumn> columns;
  columns.reserve(table.columns.size());
  for (const DataTable::Column& column : table.columns)
    columns.push_back(filled(column, table.rows));
  return columns;
}

std::vector<double> Result::column(const std::string& table, const std::string& name) const {
  const DataTable found = find_table(*this, table);
  std::vector<std::string> names;
  for (const DataTable::Column& column : found.columns) {
    if (column.text) continue;
    if (column.name == name) return filled(column, found.rows).numbers;
    names.push_back(column.name);
  }
  throw InputError(
      fmt::format("{} has no numbers under {}{}", table, cite(name), suggest(name, names)));
}

std::string Result::html() const { return run_card(*parts_->results); }

void Result::write(const Path& folder) const {
  publish_results(*parts_->results, parts_->points, folder);
}

}  // namespace rohf
