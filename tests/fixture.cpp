#include "tests/fixture.hpp"

#include <algorithm>

namespace rohf::test {

Outputs AllOutputs::wanted(bool tangents) {
  Outputs outputs;
  for (std::size_t which = 0; which < columns.size(); ++which) {
    if (tangents || !output_fields[which].name.starts_with('d')) {
      outputs.*output_fields[which].member = columns[which];
    }
  }
  return outputs;
}

const Values& AllOutputs::operator[](std::string_view name) const {
  return columns.at(std::find_if(output_fields.begin(), output_fields.end(),
                                 [&](const OutputField& field) { return field.name == name; }) -
                    output_fields.begin());
}

Values committed(const Engine& engine) {
  Values state(engine.points() * engine.state_width());
  engine.read_state(0, state);
  std::vector<Energy> energies(engine.points());
  engine.read_energies(0, energies);
  for (const Energy& energy : energies) {
    state.insert(state.end(), {energy.hysteresis, energy.eddy, energy.joule});
  }
  return state;
}

void OnEachBackend::SetUp() {
  try {
    options = resolve(GetParam() == "cuda"
                          ? Options{Backend::cuda}
                          : Options{.backend = Backend::cpu,
                                    .instruction_set = parse_instruction_set(GetParam())});
  } catch (const Error& missing) {
    GTEST_SKIP() << missing.what();
  }
}

Values OnEachBackend::random_values(std::size_t count, double low, double high) {
  Values values(count);
  for (double& value : values) value = between(low, high);
  return values;
}

Conditions OnEachBackend::random_conditions(std::size_t points) {
  return {random_values(points, -2500, 2500), random_values(points, 0, 6),
          random_values(points, 1.8, 9)};
}

Strand OnEachBackend::varied_strand(int number) {
  const std::array<CriticalSurface, 5> laws{Bottura(), Cudi(), Summers(), Bordini(),
                                            ConstantSurface()};
  constexpr std::array lengths{7, 1, 4, 8, 9, 17, 64};
  Strand strand = paper_strand();
  strand.critical_surface = laws[number % laws.size()];
  strand.memory = number % 2 == 0 ? MemoryRule::reversible : MemoryRule::lumped;
  if (number % 3 == 1) strand.self_field_model = SelfFieldModel::proportional;
  if (number % 4 == 3) strand.matrix = ConstantMatrix{4e-4};
  strand.n_value = between(5, 60);
  strand.cells.resize(lengths[number % lengths.size()]);
  for (Cell& cell : strand.cells) {
    cell = {between(0, 2800), between(0, 1), between(0, 1) < 0.3 ? 0 : between(0, 5e-3)};
  }
  return strand;
}

INSTANTIATE_TEST_SUITE_P(All, OnEachBackend, testing::Values("baseline", "avx2", "avx512", "cuda"),
                         [](const auto& tested) { return tested.param; });

}  // namespace rohf::test
