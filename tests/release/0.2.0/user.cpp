// A user of release 0.2.0. Its argument is a state file.

#include <cstdio>
#include <rohf/files.hpp>

int main(int /*count*/, char** arguments) {
  using rohf::Quantity;
  const rohf::Strand strand = rohf::load_strand("lhc-mb-outer");
  rohf::Engine engine(strand, 2,
                      {.backend = rohf::Backend::cpu, .losses = rohf::parse_losses("all")});
  rohf::load_state(engine, arguments[1]);
  const std::vector<double> by{1.5, 0.2};
  std::vector<double> mx(2), tangent(2), moments(4);
  const rohf::Inputs inputs{.current = 200.0, .field = 0.4, .temperature = 2.5, .field_y = by};
  engine.trial(0.01, inputs, {.mx = mx, .dmy_dby = tangent});
  engine.commit();
  std::vector<rohf::Balance> balances(2), by_section(2 * engine.sections());
  engine.account(std::vector{0.01, 0.1}, inputs, balances, by_section);
  engine.read_moments(0, moments);
  for (const double value :
       {mx[0], mx[1], tangent[0], tangent[1], moments[1], balances[1].power[Quantity::p_coupling],
        by_section[0].power.total(), engine.total_ledger()[Quantity::p_filament],
        engine.section_ledgers()[0].total(), rohf::magnetization_cells(strand)[2].coercivity,
        std::get<rohf::Datasheet>(strand.magnetization).twist_pitch,
        static_cast<double>(rohf::section_points + engine.state_layout()[1].width)}) {
    std::printf("%.17g\n", value);
  }
}
