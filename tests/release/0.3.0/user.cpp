// Ramps the magnet of a case file down, and goes on from a state that it has saved.
#include <array>
#include <cstdio>
#include <rohf/files.hpp>

int main(int /*count*/, char** arguments) {
  rohf::Magnet magnet = rohf::load_magnet(arguments[1], {}, false);
  magnet.initialize(std::array{500.0});
  for (int n = 1; n <= 10; ++n) {
    const rohf::MagnetStep step = magnet.trial(1e-3, std::array{500.0 - 5 * n});
    magnet.commit();
    std::printf("%.17g\n%.17g\n", step.voltage[0], step.power.total());
  }
  rohf::save_state(magnet, "magnet.h5");
  rohf::Magnet other = rohf::load_magnet(arguments[1], {}, false);
  rohf::load_state(other, "magnet.h5");
  const auto [stored, lost, in_heaters, from_heaters] = other.energy();
  std::printf("%.17g\n%.17g\n%.17g\n%zu\n", other.time(), stored, lost, other.turns().size());
  return rohf::write_results(other, "results").empty() ? 1 : 0;
}
