#include "host/read/case_file.hpp"
#include "host/solve/run_case.hpp"
#include "tests/fuzz/fuzz.hpp"

void read_input(const std::string& bytes) {
  if (bytes.find('/') != std::string::npos) return;  // a case may name only the files beside it
  const rohf::RunPlan run = rohf::parse_case(rohf::Yaml::parse(bytes, "case.yaml"), "case.yaml");
  rohf::describe_plan(run, {}, rohf::Ranks());
}
