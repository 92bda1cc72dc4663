#include "host/read/coil_file.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  rohf::Reading reading;
  const rohf::Table table(bytes, "map", reading);
  rohf::read_temperature_map(table, rohf::read_field_map(table));
}
