// Setting a magnet up, and copies of its committed state.

#include <algorithm>
#include <numeric>

#include "host/coil/heat_capacity.hpp"
#include "host/magnet/needs.hpp"
#include "host/magnet/parts.hpp"

namespace rohf {
namespace {

Options with_losses(Options options, const Losses& losses) {
  options.losses = losses;
  return options;
}

/// Hands each of some points' numbers to `take(its place among them, where the engine has it)`.
template <class Take>
void for_points(const Magnet::Parts& parts, std::size_t first, std::size_t count,
                const Take& take) {
  const std::size_t all = parts.plan->coil.points();
  if (first > all || count > all - first)
    throw InputError(
        fmt::format("{} points from point {} on go past the magnet's {}", count, first, all));
  for (std::size_t i = 0; i < count; ++i) take(i, parts.coil.layout().local_index(first + i));
}

}  // namespace

struct MagnetSnapshot::Data {
  std::uint64_t engine;
  HeatedEngine::Copy points;
  std::vector<std::vector<double>> carried;
  Series series;
};

Options suited_to(const MagnetPlan& plan, Options options) {
  constexpr std::size_t worth_a_gpu = 20'000;
  if (options.backend == Backend::automatic && plan.coil.points() + count_cells(plan) < worth_a_gpu)
    options.backend = Backend::cpu;
  return options;
}

double magnet_bytes(const MagnetPlan& plan, std::size_t sections, std::span<const Region> regions,
                    const Options& options) {
  const Options stepping{.backend = Backend::cpu,
                         .precision = options.precision,
                         .energies = false,
                         .losses = plan.losses};
  // A pattern is also held by the host while it is made.
  const std::size_t numbers =
      HeatedEngine::numbers_a_point + 4 * (plan.coil.fields.size() + sections);
  const std::size_t a_cell = 4 * static_cast<std::size_t>(kernels::OfCell::count);
  return Engine::bytes_needed(plan.strands, regions, stepping) +
         static_cast<double>((plan.coil.points() * numbers + count_cells(plan) * a_cell) *
                             sizeof(double));
}

Magnet::Parts::Parts(std::shared_ptr<const MagnetPlan> magnet_plan, Sections cut,
                     const Options& chosen, const Ranks& all)
    : plan(std::move(magnet_plan)),
      sections(std::move(cut)),
      options(resolve(with_losses(suited_to(*plan, chosen), plan->losses))),
      ranks(all),
      inductance(*plan, sections),
      coil(*plan, sections, inductance, options, ranks),
      history(*plan, sections, inductance) {
  std::vector<double> linked(sections.size());
  for (std::size_t t = 0; t < plan->coil.turns.size(); ++t) {
    const auto mutual = inductance.to_turn(t);
    turns.push_back({plan->coil.turns[t].conductor, sections.of_turn[t],
                     std::accumulate(mutual.begin(), mutual.end(), 0.0)});
    linked[sections.of_turn[t]] += turns.back().flux_share;
  }
  if (plan->imposed_currents && plan->heats) {
    margins.emplace(*plan, options.threads);
  } else {
    for (MagnetTurn& turn : turns) turn.flux_share /= linked[turn.section];
  }
  for (std::size_t site = 0; site < plan->coil.sites.size(); ++site) {
    double sum = 0;
    for (const FieldTerm& term : inductance.terms())
      sum += std::abs(term[site][0]) + std::abs(term[site][1]);
    largest_field = std::max(largest_field, sum);
  }
}

std::vector<Carried> Magnet::Parts::carried() {
  std::vector<Carried> all{
      {"time", &time},       {"fired_at", &fired_at},         {"quenches_until", &quenches_until},
      {"hottest", &hottest}, {"hottest_site", &hottest_site}, {"hottest_z", &hottest_z}};
  carry(all, "history", history.carried());
  carry(all, "coil", coil.carried());
  carry(all, "log", log.carried());
  return all;
}

void Magnet::Parts::resume() {
  tried.reset();
  turn_resistances.assign(turns.size(), {});
  coil.resume();
}

Magnet::Magnet(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Magnet::Magnet(Magnet&& other) noexcept = default;
Magnet& Magnet::operator=(Magnet&& other) noexcept = default;
Magnet::~Magnet() = default;

const std::vector<std::string>& Magnet::sections() const { return parts_->sections.names; }
const std::vector<MagnetTurn>& Magnet::turns() const { return parts_->turns; }
std::size_t Magnet::points() const { return parts_->plan->coil.points(); }
std::string Magnet::description() const { return parts_->coil.points()->engine().description(); }
double Magnet::time() const { return parts_->time; }
const std::vector<double>& Magnet::currents() const { return parts_->history.currents(); }
const std::vector<double>& Magnet::resistance() const { return parts_->history.resistance(); }
double Magnet::hottest() const { return parts_->hottest; }

const std::vector<TurnResistance>& Magnet::turn_resistances() const {
  return parts_->turn_resistances;
}

std::vector<double> Magnet::heater_voltages() const {
  const std::vector<Heater>& heaters = parts_->plan->heaters;
  const Lengthwise* cells = parts_->coil.lengthwise();
  std::vector<double> voltages(heaters.size());
  for (std::size_t strip = 0; strip < heaters.size() && cells != nullptr && parts_->fired_at >= 0;
       ++strip) {
    if (time() > parts_->fired_at + heaters[strip].at)
      voltages[strip] = cells->heaters().across(strip);
  }
  return voltages;
}

std::string Magnet::hottest_place() const {
  return parts_->plan->coil.describe(static_cast<std::size_t>(parts_->hottest_site),
                                     parts_->hottest_z);
}

std::string Magnet::failure() const {
  if (hottest() <= hottest_believed) return "";
  return fmt::format(
      "at {:g} s the coil burns: the temperature passes {:g} K, beyond the materials' laws, in {}",
      time(), hottest_believed, hottest_place());
}

MagnetEnergy Magnet::energy() const {
  MagnetEnergy energy{parts_->history.stored_energy(), parts_->history.lost_energy()};
  if (const Lengthwise* cells = parts_->coil.lengthwise(); cells != nullptr) {
    energy.in_heaters = cells->heaters().stored();
    energy.from_heaters = cells->heaters().spent();
  }
  return energy;
}

void Magnet::read_temperatures(std::size_t first, std::span<double> temperatures) const {
  std::vector<double> own(parts_->coil.layout().points());
  parts_->coil.points()->read(kernels::OfPoint::temperature, 0, own);
  for_points(*parts_, first, temperatures.size(),
             [&](std::size_t i, std::size_t local) { temperatures[i] = own[local]; });
}

void Magnet::read_ledgers(std::size_t first, std::span<Ledger> ledgers) const {
  std::vector<Ledger> own(parts_->coil.layout().points());
  parts_->coil.points()->read_ledgers(0, own);
  for_points(*parts_, first, ledgers.size(),
             [&](std::size_t i, std::size_t local) { ledgers[i] = own[local]; });
}

MagnetSnapshot Magnet::snapshot() const {
  MagnetSnapshot::Data data{parts_->coil.points()->engine().parts().identity,
                            parts_->coil.points()->copy(),
                            {},
                            parts_->log.series};
  for (const Carried& own : parts_->carried())
    data.carried.emplace_back(own.values().begin(), own.values().end());
  MagnetSnapshot snapshot;
  snapshot.data_ = std::make_shared<const MagnetSnapshot::Data>(std::move(data));
  return snapshot;
}

void Magnet::restore(const MagnetSnapshot& snapshot) {
  if (!snapshot.data_ || snapshot.data_->engine != parts_->coil.points()->engine().parts().identity)
    throw InputError("the snapshot was not made by this magnet");
  parts_->coil.points()->restore(snapshot.data_->points);
  auto values = snapshot.data_->carried.begin();
  for (const Carried& own : parts_->carried()) own.assign(*values++);
  parts_->log.series = snapshot.data_->series;
  parts_->resume();
}

}  // namespace rohf
