#include "host/coil/readers.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  const rohf::Table table(bytes, "map");
  rohf::read_temperature_map(table, rohf::read_field_map(table));
}
