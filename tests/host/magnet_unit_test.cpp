// A magnet of one turn each way, and the circuit's stepper. `make quick` runs these.

#include <gmock/gmock.h>

#include "host/circuit/stepper.hpp"
#include "host/coil/network.hpp"
#include "host/read/case_file.hpp"
#include "host/run/discharge.hpp"

namespace rohf {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

RunPlan small_plan(const std::string& coil, const std::string& drive,
                   std::optional<AsMagnet> magnet) {
  const std::string text = fmt::format(R"(
strand: lhc-mb-outer
losses: transport
coil: {{multipole: dipole, length: 2, {}
  cables: {{a: {{strands: 2, width: 1e-3, thin_edge: 1.7e-3, thick_edge: 1.7e-3}}}},
  blocks: [{{cable: a, turns: 3, radius: 0.02, phi: 1, alpha: 0}}]}}
drive: {{temperature: 4.2, {}}})",
                                       coil, drive);
  return parse_case(Yaml::parse(text, "case"), "case", {}, magnet);
}

Magnet small_magnet(const std::string& coil = "") {
  Magnet magnet =
      magnet_at_rest(small_plan(coil, "", AsMagnet{}), {.backend = Backend::cpu, .threads = 1});
  magnet.initialize(std::array{600.0});
  return magnet;
}

/// Holds the current, and returns the energy (J) that has come in through the terminals.
double hold(Magnet& magnet, double until) {
  double energy = 0;
  for (Stepper stepper; magnet.time() < until;) {
    stepper.step(magnet.time(), until, HUGE_VAL, [&](double dt) {
      const MagnetStep step = magnet.trial(dt, magnet.currents());
      if (step.error <= 1) {
        magnet.commit();
        energy += dt * step.voltage[0] * magnet.currents()[0];
      }
      return Stepper::Verdict::of(step);
    });
  }
  return energy;
}

TEST(Magnet, ATrialLeavesNoTraceAndItsSlopeIsThatOfItsVoltage) {
  Magnet magnet = small_magnet();
  const MagnetStep first = magnet.trial(1e-3, std::array{590.0});
  const MagnetStep other = magnet.trial(1e-3, std::array{589.9});
  EXPECT_EQ(magnet.trial(1e-3, std::array{590.0}).voltage, first.voltage);
  EXPECT_NEAR((first.voltage[0] - other.voltage[0]) / 0.1, first.dv_di[0], 1e-3 * first.dv_di[0]);
}

TEST(Magnet, ANormalTurnLosesOrStoresWhatItsTerminalsGive) {
  Magnet magnet = small_magnet();
  magnet.make_normal(std::array<std::int64_t, 1>{1});
  const double stored = magnet.energy().stored;
  const double given = hold(magnet, 0.05);
  EXPECT_GT(magnet.hottest(), 30);
  EXPECT_NEAR(magnet.energy().lost + magnet.energy().stored - stored, given, 2e-3 * given);
}

TEST(Magnet, CellsHeatAWhollyNormalTurnAsItsStrandsDo) {
  std::vector<double> temperatures;
  for (const char* coil : {"", "cell_length: 0.1,"}) {
    Magnet magnet = small_magnet(coil);
    magnet.make_normal(std::array<std::int64_t, 1>{1});
    hold(magnet, 0.05);
    temperatures.push_back(magnet.hottest());
  }
  EXPECT_NEAR(temperatures[1], temperatures[0], 0.02 * temperatures[0]);
}

TEST(Magnet, ASpotGrowsAndASnapshotTakesItBack) {
  Magnet magnet = small_magnet("cell_length: 0.02,");
  const MagnetSnapshot start = magnet.snapshot();
  magnet.make_normal(std::array<std::int64_t, 1>{1}, 1, 0.02);
  hold(magnet, 1e-3);
  const double early = magnet.resistance()[0];
  hold(magnet, 1e-2);
  EXPECT_GT(magnet.resistance()[0], 3 * early);
  magnet.restore(start);
  hold(magnet, 1e-2);
  EXPECT_LT(magnet.resistance()[0], 1e-3 * early);
}

TEST(Circuit, ADumpTakesTheCurrentDownWithTheTimeConstantOfItsInductance) {
  const auto plan = std::make_shared<const RunPlan>(
      small_plan("inductance_factor: 100,",
                 "discharge: {current: 600, duration: 0.01, dump: {resistance: 0.2}}", {}));
  const Ranks alone;
  Discharge discharge(plan, resolve({.backend = Backend::cpu, .threads = 1}), alone);
  drive(discharge, 0, {});
  const double inductance = discharge.discharge_results().value_or(DischargeResults()).inductance;
  EXPECT_NEAR(discharge.samples().column("current").back(),
              600 * std::exp(-0.01 * 0.2 / inductance), 1);
}

TEST(Stepper, LandsOnItsLimitWithNoSliver) {
  Stepper stepper{0.7};
  std::vector<double> steps;
  for (double time = 0; time < 1;) {
    stepper.step(time, 1, HUGE_VAL, [&](double dt) {
      time += steps.emplace_back(dt);
      return Stepper::Verdict{true, 1};
    });
  }
  EXPECT_THAT(steps, ElementsAre(0.5, 0.5));
}

TEST(Stepper, ShortensARefusedStepAndThenDoesNotGrowAtOnce) {
  Stepper stepper{1};
  stepper.step(0, 100, HUGE_VAL, [](double dt) {
    return Stepper::Verdict{dt < 0.3, dt < 0.3 ? 2 : 0.5};
  });
  EXPECT_EQ(stepper.next_dt, 0.25);
}

TEST(Stepper, SaysWhyItIsStuck) {
  const auto refuse = [](double) { return Stepper::Verdict{false, 0.1, "too hot"}; };
  EXPECT_THAT([&] { Stepper().step(2, 3, HUGE_VAL, refuse); },
              ThrowsMessage<Stuck>(HasSubstr("too hot")));
}

TEST(Network, TwoNodesShareWhatOneGets) {
  // 2 x0 + (x0 - x1) = 8, and 1 x1 + (x1 - x0) = 0.
  const std::vector<Link> links{{0, 1, 1}};
  const std::vector<double> holding{2, 1};
  const std::vector<double> sources{8, 0};
  EXPECT_THAT(solve_network(links, holding, sources),
              ElementsAre(DoubleNear(3.2, 1e-9), DoubleNear(1.6, 1e-9)));
}

}  // namespace
}  // namespace rohf
