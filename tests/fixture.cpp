#include "tests/fixture.hpp"

#include <algorithm>

namespace rohf::test {

Outputs AllOutputs::wanted(bool tangents, bool magnetization) {
  Outputs outputs;
  for (std::size_t which = 0; which < columns.size(); ++which) {
    const QuantityRow& row = quantity_table[which];
    if (row.output != nullptr && (tangents || row.role != Role::tangent) &&
        (magnetization || row.mechanism == Mechanism::transport)) {
      outputs.*row.output = columns[which];
    }
  }
  return outputs;
}

const Values& AllOutputs::operator[](std::string_view name) const {
  return columns.at(std::ranges::find(quantity_table, name, &QuantityRow::name) -
                    quantity_table.begin());
}

Values committed(const Engine& engine) {
  Values state(engine.points() * engine.state_width());
  engine.read_state(0, state);
  std::vector<Ledger> ledgers(engine.points());
  engine.read_ledgers(0, ledgers);
  for (const Ledger& ledger : ledgers)
    state.insert(state.end(), ledger.values.begin(), ledger.values.end());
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
  if (number % 6 == 2) strand.self_field_model = SelfFieldModel::local;
  if (number % 6 == 5) strand.self_field_model = SelfFieldModel::in_field;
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
