#include "host/engine/turn_cells.hpp"

namespace rohf {

using kernels::OfCell;
using kernels::OfMesh;
using kernels::OfRow;
using kernels::turn_lanes;

TurnCells::TurnCells(const Setup& setup, const Engine& engine, kernels::HeatJob& points)
    : store_(engine),
      lengths_(setup.lengths),
      job_{
          .turns = std::ssize(setup.rows),
          .cells = static_cast<int>(lengths_.size()),
          .stride = (job_.cells + turn_lanes - 1) / turn_lanes * turn_lanes,
          .rows = store_.place(setup.rows),
          .materials = points.materials,
          .tables = points.tables,
          .mean_currents =
              points.to_turns + static_cast<int>(kernels::ToTurn::mean_current) * points.turns,
          .heating = points.of_trial + static_cast<int>(kernels::OfTrial::heating) * points.units(),
          .links = static_cast<int>(setup.others.size() / setup.rows.size()),
          .others = store_.place(setup.others),
          .shapes = store_.place(setup.shapes),
          .strips = static_cast<int>(setup.patterns.size() / setup.rows.size()),
          .patterns = store_.place(setup.patterns)} {
  place_mesh(setup);
  plan_sums(setup, points);
  job_.of_rows = of_rows_ = store_.allocate(static_cast<std::size_t>(OfRow::count) * job_.turns);
  job_.shares = shares_ = store_.allocate(job_.turns * kernels::sharing_nodes);
  job_.speeds = speeds_ = store_.allocate(job_.turns * kernels::sharing_nodes);
  moving_turns_ = store_.allocate<std::int32_t>(job_.turns);

  // Cells that only fill a row need a temperature too, to give no NaN.
  initial_temperatures_.assign(job_.column_size(), setup.temperatures[0]);
  for (Index turn = 0; turn < job_.turns; ++turn) {
    for (int cell = 0; cell < job_.cells; ++cell) {
      initial_temperatures_[job_.at(OfCell::temperature, turn, cell)] =
          setup.temperatures[turn * points.slices + setup.slice_of_cell[cell]];
    }
  }
  job_.conductances =
      points.to_turns + static_cast<int>(kernels::ToTurn::conductance) * points.turns;
  if (points.baths != nullptr) job_.baths = store_.place(initial_temperatures_);
  job_.start = start_ = store_.allocate(state_size());
  job_.end = store_.allocate(state_size());
  store_.send(job_.end, initial_temperatures_);
}

void TurnCells::reset() {
  store_.device().clear(start_, state_size() * sizeof(double));
  store_.send(start_, initial_temperatures_);
}

void TurnCells::place_mesh(const Setup& setup) {
  const std::size_t stride = job_.stride;
  Columns<OfMesh> mesh(stride);
  for (std::size_t cell = 0; cell < lengths_.size(); ++cell) {
    mesh(OfMesh::length, cell) = lengths_[cell];
    mesh(OfMesh::per_length, cell) = 1 / lengths_[cell];
    if (cell == 0) continue;
    mesh(OfMesh::per_gap_before, cell) = mesh(OfMesh::per_gap_after, cell - 1) =
        2 / (lengths_[cell - 1] + lengths_[cell]);
  }
  mesh.values.insert(mesh.values.begin(), 0);  // for the neighbours of the first cell and the last
  mesh.values.push_back(0);
  job_.mesh = store_.place(mesh.values) + 1;

  std::vector<std::int32_t> slices = setup.slice_of_cell;
  slices.resize(stride);
  job_.slice_of_cell = store_.place(slices);
  std::vector<double> bare(setup.bare.size() * stride);
  for (std::size_t pattern = 0; pattern < setup.bare.size(); ++pattern)
    std::ranges::copy(setup.bare[pattern], &bare[pattern * stride]);
  job_.bare = store_.place(bare);
}

void TurnCells::plan_sums(const Setup& setup, kernels::HeatJob& points) {
  constexpr int longest_run = 32;
  constexpr int columns = static_cast<int>(kernels::OfStretch::count);
  std::vector<std::int32_t> bounds;
  std::vector<std::int32_t> first_runs;  // of each slice
  for (int cell = 0; cell < job_.cells; ++cell) {
    const bool starts_slice =
        cell == 0 || setup.slice_of_cell[cell] != setup.slice_of_cell[cell - 1];
    if (starts_slice) first_runs.push_back(static_cast<std::int32_t>(bounds.size()));
    if (starts_slice || cell - bounds.back() == longest_run) bounds.push_back(cell);
  }
  const auto runs = static_cast<int>(bounds.size());
  bounds.push_back(job_.cells);
  first_runs.push_back(runs);
  const Index rows = job_.turns * runs;
  stretches_ = {
      .runs = runs, .bounds = store_.place(bounds), .sums = store_.allocate(columns * rows)};

  std::vector<std::int32_t> firsts(job_.turns);
  std::vector<std::int32_t> unit_firsts(points.units());
  std::vector<std::int32_t> unit_counts(points.units());
  for (int turn = 0; turn < job_.turns; ++turn) {
    firsts[turn] = turn * runs;
    for (Index slice = 0; slice < points.slices; ++slice) {
      unit_firsts[setup.rows[turn].unit + slice] = firsts[turn] + first_runs[slice];
      unit_counts[setup.rows[turn].unit + slice] = first_runs[slice + 1] - first_runs[slice];
    }
  }
  by_turn_ = {columns,
              kernels::stretch_peaks,
              rows,
              job_.turns,
              store_.place(firsts),
              store_.place(std::vector<std::int32_t>(job_.turns, runs)),
              stretches_.sums};
  by_unit_ = {columns,
              kernels::stretch_peaks,
              rows,
              points.units(),
              store_.place(unit_firsts),
              store_.place(unit_counts),
              stretches_.sums,
              store_.allocate(columns * points.units())};
  points.from_cells = by_unit_.to;
}

void TurnCells::look_ahead(const Outlook& outlook) {
  std::vector<std::int32_t> moving;
  for (int turn = 0; turn < job_.turns; ++turn) {
    if (outlook.of_rows(OfRow::has_fronts, turn) != 0) moving.push_back(turn);
  }
  moving_ = std::ssize(moving);
  store_.send(moving_turns_, moving);
  store_.send(of_rows_, outlook.of_rows.values);
  store_.send(shares_, outlook.shares);
  store_.send(speeds_, outlook.speeds);
}

void TurnCells::trial(double dt, const double* strip_powers, double* sums) {
  job_.dt = dt;
  job_.strip_powers = strip_powers;
  stretches_.cells = job_;
  by_turn_.to = sums;
  kernels::Device& device = store_.device();
  device.run(kernels::FrontJob{job_, moving_, moving_turns_});
  device.heat(job_);
  device.run(stretches_);
  device.run(by_turn_);
}

void TurnCells::commit() {
  store_.device().run(by_unit_);
  std::swap(start_, job_.end);
  job_.start = start_;
}

void TurnCells::raise(OfCell column, std::size_t turn, std::size_t first,
                      std::span<const double> least) {
  double* const place = start_ + job_.at(column, static_cast<Index>(turn), static_cast<int>(first));
  std::vector<double> values(least.size());
  store_.fetch(place, values);
  std::ranges::transform(values, least, values.begin(), std::ranges::max);
  store_.send(place, values);
}

std::vector<double> TurnCells::read(OfCell column) const {
  std::vector<double> values(job_.turns * job_.stride);
  store_.fetch(start_ + job_.at(column, 0, 0), values);
  for (Index turn = 1; turn < job_.turns && job_.cells < job_.stride; ++turn)
    std::copy_n(&values[turn * job_.stride], job_.cells, &values[turn * job_.cells]);
  values.resize(job_.turns * job_.cells);
  return values;
}

void TurnCells::write(OfCell column, std::span<const double> values) {
  std::vector<double> rows(job_.turns * job_.stride);
  store_.fetch(start_ + job_.at(column, 0, 0), rows);
  for (Index turn = 0; turn < job_.turns; ++turn)
    std::copy_n(&values[turn * job_.cells], job_.cells, &rows[turn * job_.stride]);
  store_.send(start_ + job_.at(column, 0, 0), rows);
}

}  // namespace rohf
