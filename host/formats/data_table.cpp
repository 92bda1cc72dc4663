#include "host/formats/data_table.hpp"

#include <cmath>

#include "host/formats/output_file.hpp"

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

void print_cell(const DataTable::Column& column, std::size_t row, OutputFile& file) {
  if (column.text) return file.print("{}", csv_text(column.text(row)));
  const double number = column.number(row);
  if (column.kind == DataTable::Kind::whole) return file.print("{}", std::llround(number));
  if (column.kind == DataTable::Kind::real || !std::isnan(number)) file.print("{}", number);
}

}  // namespace

void write_csv(const DataTable& table, const Path& path) {
  OutputFile file(path);
  const auto after = [&](const auto& column) {
    return &column == &table.columns.back() ? '\n' : ',';
  };
  for (const auto& column : table.columns) file.print("{}{}", csv_text(column.name), after(column));
  for (std::size_t row = 0; row < table.rows; ++row) {
    for (const auto& column : table.columns) {
      print_cell(column, row, file);
      file.print("{}", after(column));
    }
  }
  file.close();
}

}  // namespace rohf
