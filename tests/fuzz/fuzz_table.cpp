#include "host/drive/time_grid.hpp"
#include "host/files/strand_file.hpp"
#include "host/fit/references.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  const rohf::Table table(bytes, "table");
  if (bytes.size() % 3 == 0) rohf::corners(rohf::read_point_drive(table, 1.9), 0.1);
  if (bytes.size() % 3 == 1) rohf::read_reference(table);
  if (bytes.size() % 3 == 2) rohf::parse_cells(table);
}
