#include "host/steam/imported_files.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  if (bytes.find('/') != std::string::npos) return;  // a model may name only the files beside it
  rohf::Reading reading;
  const rohf::SteamModel model = parse_steam_model(rohf::Yaml::parse(bytes, "model.yaml"), reading);
  ramp_case_text(model);
  discharge_case_text(model);
  quench_case_text(model);
  map_text(model.coil);
  for (const rohf::SteamConductor& conductor : model.conductors) datasheet_text(conductor);
}
