#include "host/coil/time_grid.hpp"
#include "host/read/reference_files.hpp"
#include "host/read/samples.hpp"
#include "host/read/strand_file.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  rohf::Reading reading;
  const rohf::Table table(bytes, "table", reading);
  if (bytes.size() % 3 == 0) rohf::corners(rohf::read_point_drive(table, 1.9, true), 0.1);
  if (bytes.size() % 3 == 1) rohf::read_reference(table);
  if (bytes.size() % 3 == 2) rohf::parse_cells(table);
}
