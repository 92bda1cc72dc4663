#include "host/engine/heated_engine.hpp"

#include <algorithm>
#include <utility>

namespace rohf {
namespace {

using kernels::OfPoint;
using Stage = kernels::HeatJob::Stage;

Options for_trials(Options options) {
  options.energies = false;  // the heat's kernel keeps them
  options.single_steps = true;
  return options;
}

/// Whether the heat's kernel reads a quantity.
bool feeds_heat(const QuantityRow& row, Quantity quantity) {
  using enum Quantity;
  constexpr std::array others{voltage,    stored_energy, mx, my, magnetization_energy,
                              resistance, load};
  return row.role == Role::loss ? quantity != p_joule : std::ranges::count(others, quantity) > 0;
}

}  // namespace

HeatedEngine::HeatedEngine(const Setup& setup, Options options)
    : engine_(setup.strands, setup.regions, for_trials(options)),
      store_(engine_),
      first_units_(setup.first_units),
      own_slices_(setup.own_slices),
      from_cells_(setup.cells ? setup.cells->outputs() : 0) {
  const std::size_t points = engine_.points();
  const std::size_t turns = first_units_.size();
  const auto terms = static_cast<int>(setup.field.size() / (2 * points));
  const int columns = kernels::trial_columns(static_cast<int>(setup.sections));
  sections_ = engine_.make_grouping(setup.section_of_point, setup.sections);
  shares_ = engine_.make_pattern(setup.shares);
  field_ = engine_.make_pattern(setup.field, terms, 2);
  const std::size_t to_points =
      setup.sections + 2 * terms + Columns<kernels::ToTurn>(turns).values.size();
  inputs_ = store_.allocate(to_points + (setup.cells ? setup.cells->inputs() : 0));
  job_ = {.heats = setup.heats && !setup.cells,
          .most_strands = std::ranges::max(setup.tiles, {}, &kernels::TurnTile::strands).strands,
          .points = static_cast<Index>(points),
          .tiles = std::ssize(setup.tiles),
          .turns = std::ssize(first_units_),
          .slices = static_cast<Index>(setup.slices),
          .tile_list = store_.place(setup.tiles),
          .materials = store_.place(setup.materials),
          .tables = store_.place(setup.tables),
          .turn_of_unit = store_.place(setup.turn_of_unit),
          .of_units = store_.place(setup.of_units.values),
          .to_turns = inputs_ + setup.sections + 2 * terms,
          .of_points = store_.allocate(static_cast<std::size_t>(OfPoint::count) * points),
          .of_trial = store_.allocate(columns * setup.turn_of_unit.size()),
          .energies = store_.allocate(loss_count * points),
          .links = static_cast<int>(setup.others.size() / points),
          .others = store_.place(setup.others),
          .shapes = store_.place(setup.shapes),
          .terms = terms,
          .slopes = static_cast<int>(setup.sections),
          .term_weights = inputs_ + setup.sections,
          .pattern = field_.data()->values.get(),
          .pattern_is_single = options.precision == Precision::single_precision};
  by_turn_ = {columns,
              kernels::trial_peaks,
              job_.units(),
              job_.turns,
              store_.place(first_units_),
              store_.place(std::vector(turns, static_cast<std::int32_t>(own_slices_))),
              job_.of_trial,
              store_.allocate(columns * turns + from_cells_)};
  aim_results(setup.links_flux || setup.pieces);
  if (setup.pieces) pieces_.emplace(*setup.pieces, engine_, job_, field_.data()->values.get());
  if (!setup.links_flux) job_.curvatures = nullptr;
  initial_temperatures_ = store_.place(setup.temperatures);
  if (setup.has_bath) job_.baths = initial_temperatures_;
  if (setup.cells)
    cells_.emplace(*setup.cells, engine_, job_, inputs_ + to_points,
                   by_turn_.to + by_turn_.items());
  write(OfPoint::share, 0, setup.shares);
  write(OfPoint::contact, 0, setup.contacts);
}

void HeatedEngine::aim_results(bool links_flux) {
  const Engine::Parts& parts = engine_.parts();
  for (int which = 0; which < quantity_count; ++which) {
    if (parts.gives(quantity_table[which]) && feeds_heat(quantity_table[which], Quantity{which})) {
      job_.results[which] = step_job_.results[which] = as<double>(parts.staged_outputs[which]);
    }
  }
  if (parts.is_magnetized() && links_flux)
    job_.curvatures = step_job_.curvatures = store_.allocate(3 * job_.points);
}

double* HeatedEngine::column(OfPoint which) const {
  return job_.of_points + static_cast<int>(which) * job_.points;
}

void HeatedEngine::run(Stage stage) {
  job_.stage = stage;
  store_.device().heat(job_);
}

void HeatedEngine::reset() {
  const std::size_t bytes = job_.points * sizeof(double);
  kernels::Device& device = store_.device();
  for (const OfPoint which : {OfPoint::temperature, OfPoint::next, OfPoint::middle})
    device.copy(column(which), initial_temperatures_, bytes);
  for (const OfPoint which : {OfPoint::warming, OfPoint::made_normal})
    device.clear(column(which), bytes);
  device.clear(job_.energies, loss_count * bytes);
  if (cells_) cells_->reset();
}

void HeatedEngine::predict(double dt) {
  job_.dt = dt;
  if (job_.heats) run(Stage::predict);
}

std::vector<double> HeatedEngine::pass(const Step& step) {
  Engine::Parts& parts = engine_.parts();
  kernels::StepJob job = step_job_;
  job.dt = job_.dt = step.dt;
  std::vector<double> weights = step.weights;
  if (pieces_) {
    weights.insert(weights.begin() + job_.terms - 1, 0);
    weights.insert(weights.begin(), 1);
  }
  job.sources =
      parts.checked_sources({Input::per_group(sections_, step.currents).times(shares_),
                             Input::superposed(field_, std::span(weights).first(job_.terms)), 1},
                            1);
  std::vector<double> inputs = step.currents;
  for (const std::vector<double>* more :
       {&std::as_const(weights), &step.to_turns.values, &step.to_cells})
    inputs.insert(inputs.end(), more->begin(), more->end());
  store_.send(inputs_, inputs);

  const Location here = store_.device().location();
  job.sources.current.values = inputs_;
  job.sources.field.values = job_.term_weights;
  job.sources.current.location = job.sources.field.location = here;
  job.sources.temperature = {Spread::per_point, here, column(OfPoint::middle), 0, job_.points};
  if (any_made_normal_) job.sources.made_normal = column(OfPoint::made_normal);
  job.has_crept = step.dt == 0;
  if (step.dt == 0) parts.start_slow_ramp(job.sources);
  parts.try_step(job);
  run(Stage::balance);
  store_.device().run(by_turn_);
  if (cells_) cells_->trial(step.dt, step.clock);
  std::vector<double> sums(by_turn_.items() + from_cells_);
  store_.fetch(by_turn_.to, sums);
  return sums;
}

std::vector<double> HeatedEngine::by_slice() const {
  std::vector<double> units(by_turn_.columns * job_.units());
  store_.fetch(job_.of_trial, units);
  std::vector<double> rows;
  for (int column = 0; column < by_turn_.columns; ++column) {
    for (const std::int32_t first : first_units_)
      std::copy_n(&units[column * job_.units() + first], own_slices_, std::back_inserter(rows));
  }
  return rows;
}

void HeatedEngine::commit() {
  engine_.commit();
  if (cells_) cells_->commit();
  run(Stage::settle);
}

void HeatedEngine::refresh() { run(Stage::refresh); }

std::vector<std::span<double>> HeatedEngine::own_state() const {
  const auto points = static_cast<std::size_t>(job_.points);
  std::vector<std::span<double>> state{{job_.of_points, column(OfPoint::inflow)},
                                       {job_.energies, loss_count * points}};
  if (cells_) state.push_back(cells_->state());
  return state;
}

HeatedEngine::Copy HeatedEngine::copy() const {
  Copy copy{engine_.snapshot()};
  for (const std::span<double> part : own_state()) {
    const Buffer& room = copy.others.emplace_back(store_.device().allocate(part.size_bytes()));
    store_.device().copy(room.get(), part.data(), part.size_bytes());
  }
  return copy;
}

void HeatedEngine::restore(const Copy& copy) {
  engine_.restore(copy.engine);
  auto room = copy.others.begin();
  for (const std::span<double> part : own_state())
    store_.device().copy(part.data(), (room++)->get(), part.size_bytes());
}

std::vector<double> HeatedEngine::moments() const {
  const std::size_t points = engine_.points();
  const auto& staged = engine_.parts().staged_outputs;
  std::vector<double> moments(2 * points);
  store_.fetch(as<double>(staged[static_cast<int>(Quantity::mx)]),
               std::span(moments).first(points));
  store_.fetch(as<double>(staged[static_cast<int>(Quantity::my)]), std::span(moments).last(points));
  return moments;
}

void HeatedEngine::read(OfPoint which, std::size_t first, std::span<double> values) const {
  store_.fetch(column(which) + first, values);
}

void HeatedEngine::write(OfPoint which, std::size_t first, std::span<const double> values) {
  if (which == OfPoint::made_normal)
    any_made_normal_ = any_made_normal_ || std::ranges::max(values) > 0;
  store_.device().upload(column(which) + first, values.data(), values.size_bytes());
}

void HeatedEngine::read_ledgers(std::size_t first, std::span<Ledger> ledgers) const {
  engine_.parts().read_ledgers(job_.energies + first, loss_count, ledgers);
}

void HeatedEngine::write_ledgers(std::size_t first, std::span<const Ledger> ledgers) {
  engine_.parts().write_ledgers(job_.energies + first, loss_count, ledgers);
}

}  // namespace rohf
