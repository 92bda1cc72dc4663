// A user of release 0.1.0. Its argument is a state file.

#include <array>
#include <cstdio>
#include <rohf/files.hpp>

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const auto print = [](auto... values) { (std::printf("%.17g\n", double(values)), ...); };
  const rohf::Strand own{{{10, 0.4}, {300, 0.2, 5e-4}},
                         rohf::MemoryRule::lumped,
                         2000,
                         1.9,
                         0.8,
                         rohf::SelfFieldModel::proportional,
                         25.5,
                         rohf::Summers(),
                         rohf::ConstantMatrix{4e-4},
                         true};
  std::vector<rohf::Strand> strands;
  std::vector<rohf::Region> regions;
  rohf::add_region(own, 2, strands, regions);
  rohf::add_region(rohf::load_strand("mqxf"), 1, strands, regions);
  rohf::Engine mixed(strands, regions, {rohf::Backend::cpu, rohf::Precision::double_precision, 1});

  const rohf::Pattern field = mixed.make_pattern(std::array{1.0, 2.0, 3.0, 0.5, 0.0, -1.0}, 1, 2);
  const std::array scales{1.0, 2.0};
  const std::array currents{700.0, 1900.0};
  rohf::Totals start;
  std::array<rohf::Totals, 2> totals;
  mixed.initialize({100, 0.5, 4.2}, start);
  mixed.advance(std::array{1e-3, 2e-3},
                {rohf::Input::uniform(currents), rohf::Input::superposed(field, scales), 4.2},
                totals);
  const auto [voltage, p_hysteresis, p_eddy, p_joule, peak_load, peak_point] = totals[1];
  print(start.peak_load, voltage, p_hysteresis, p_eddy, p_joule, peak_load, peak_point);
  mixed.advance(std::array{1e-3}, {0, 0, 4.2}, {});
  const auto [hysteresis, eddy, joule] = mixed.total_energy();
  print(hysteresis, eddy, joule, mixed.state_width(), rohf::section_points);

  rohf::Engine engine(rohf::load_strand("nbti-54"), 3, {.backend = rohf::Backend::cpu});
  rohf::load_state(engine, arguments[1]);
  std::vector<double> voltages(3), fluxes(3), state(3 * engine.state_width());
  std::vector<rohf::Energy> energies(3);
  engine.trial(1e-3, {800, -2, 2.5}, {voltages, fluxes});
  engine.commit();
  engine.read_state(0, state);
  engine.read_energies(0, energies);
  print(voltages[0], fluxes[2], state[8], energies[1].total(), rohf::critical_current(own, 3, 4.2));
}
