#include "host/engine/heated_engine.hpp"

#include <algorithm>

#include "host/engine/parts.hpp"

namespace rohf {
namespace {

using kernels::OfPoint;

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
    : engine_(setup.strands, setup.regions, for_trials(options)), parts_(*engine_.parts_) {
  const std::size_t points = engine_.points();
  const auto terms = static_cast<int>(setup.field.size() / (2 * points));
  sections_ = engine_.make_grouping(setup.sections, 2);
  shares_ = engine_.make_pattern(setup.shares);
  field_ = engine_.make_pattern(setup.field, terms, 2);
  packed_.resize(3 * static_cast<std::size_t>(terms) + setup.turns);
  small_inputs_ = allocate(packed_.size());
  sums_.resize(static_cast<std::size_t>(kernels::OfTrial::count) * setup.tiles.size() *
               kernels::turn_lanes);
  job_ = {.heats = setup.heats,
          .points = parts_.points,
          .tiles = std::ssize(setup.tiles),
          .tile_list = place(setup.tiles),
          .materials = place(setup.materials),
          .tables = place(setup.tables),
          .of_units = place(setup.of_units),
          .of_points = allocate(static_cast<std::size_t>(OfPoint::count) * points),
          .of_trial = allocate(sums_.size()),
          .energies = allocate(loss_count * points),
          .cable_powers = small_inputs_ + 3 * terms,
          .links = static_cast<int>(setup.others.size() / points),
          .others = place(setup.others),
          .shapes = place(setup.shapes),
          .terms = terms,
          .term_weights = small_inputs_,
          .pattern = field_.data()->values.get(),
          .pattern_is_single = parts_.number_bytes == sizeof(float)};
  for (int which = 0; which < quantity_count; ++which) {
    if (parts_.gives(quantity_table[which]) && feeds_heat(quantity_table[which], Quantity{which})) {
      job_.results[which] = step_job_.results[which] = as<double>(parts_.staged_outputs[which]);
    }
  }
  for (const OfPoint which : {OfPoint::temperature, OfPoint::next, OfPoint::middle})
    write(which, 0, setup.temperatures);
  write(OfPoint::share, 0, setup.shares);
  write(OfPoint::contact, 0, setup.contacts);
}

template <class T>
T* HeatedEngine::place(const std::vector<T>& values) {
  return values.empty() ? nullptr : as<T>(buffers_.emplace_back(parts_.place<T>(values)));
}

double* HeatedEngine::allocate(std::size_t count) {
  return as<double>(buffers_.emplace_back(parts_.device->allocate(count * sizeof(double))));
}

double* HeatedEngine::column(OfPoint which) const {
  return job_.of_points + static_cast<int>(which) * job_.points;
}

void HeatedEngine::run(kernels::HeatJob::Stage stage) {
  job_.stage = stage;
  parts_.device->heat(job_);
}

void HeatedEngine::predict(double dt) {
  job_.dt = dt;
  if (job_.heats) run(kernels::HeatJob::Stage::predict);
}

const std::vector<double>& HeatedEngine::trial(const Step& step) {
  kernels::StepJob job = step_job_;
  job.dt = job_.dt = step.dt;
  job.sources = parts_.checked_sources({Input::per_group(sections_, step.currents).times(shares_),
                                        Input::superposed(field_, step.weights[0]), 1},
                                       1);
  job.sources.temperature = {Spread::per_point, parts_.device->location(), column(OfPoint::middle),
                             0, job_.points};
  if (any_made_normal_) job.sources.made_normal = column(OfPoint::made_normal);
  if (step.dt == 0) parts_.start_slow_ramp(job.sources);
  parts_.run(job, parts_.tried);

  std::ranges::copy(step.currents, job_.currents);
  std::ranges::copy(step.mean_currents, job_.mean_currents);
  for (int i = 0; i < 3 * job_.terms; ++i) packed_[i] = step.weights[i % 3][i / 3];
  std::ranges::copy(step.cable_powers, packed_.begin() + 3 * job_.terms);
  parts_.device->upload(small_inputs_, packed_.data(), packed_.size() * sizeof(double));
  run(kernels::HeatJob::Stage::balance);
  parts_.device->download(sums_.data(), job_.of_trial, sums_.size() * sizeof(double));
  return sums_;
}

void HeatedEngine::commit() {
  std::swap(parts_.committed, parts_.tried);
  run(kernels::HeatJob::Stage::settle);
}

void HeatedEngine::refresh() {
  job_.dt = 0;
  run(kernels::HeatJob::Stage::settle);
}

void HeatedEngine::read(OfPoint which, std::size_t first, std::span<double> values) const {
  parts_.device->download(values.data(), column(which) + first, values.size_bytes());
}

void HeatedEngine::write(OfPoint which, std::size_t first, std::span<const double> values) {
  any_made_normal_ = any_made_normal_ || which == OfPoint::made_normal;
  parts_.device->upload(column(which) + first, values.data(), values.size_bytes());
}

void HeatedEngine::read_ledgers(std::size_t first, std::span<Ledger> ledgers) const {
  parts_.read_ledgers(job_.energies + first, loss_count, ledgers);
}

void HeatedEngine::write_ledgers(std::size_t first, std::span<const Ledger> ledgers) {
  parts_.write_ledgers(job_.energies + first, loss_count, ledgers);
}

}  // namespace rohf
