#include "host/engine/turn_cells.hpp"
#include <numeric>
#include "kernels/team_jobs.hpp"

namespace rohf {

using kernels::member_lanes;
using kernels::OfCell;
using kernels::OfMesh;

TurnCells::TurnCells(const Setup& setup, const Engine& engine, kernels::HeatJob& points,
                     const double* inputs, double* outputs)
    : store_(engine),
      heaters_(setup.heaters, engine, inputs + setup.inputs() - setup.heaters.travelling(),
               outputs + setup.outputs() - setup.heaters.travelling()) {
  const Index turns = std::ssize(setup.rows);
  const auto to_turns = [&](kernels::ToTurn which) {
    return points.to_turns + static_cast<int>(which) * turns;
  };
  const auto of_points = [&](kernels::OfPoint which) {
    return points.of_points + static_cast<int>(which) * points.points;
  };
  const std::vector<double> release_times = place_strands(engine);
  std::vector<kernels::CellRow> rows = setup.rows;
  for (kernels::CellRow& row : rows) row.release_time = release_times[row.strand];
  static_cast<kernels::RowJob&>(job_) = static_cast<kernels::RowJob&>(tables_) = {
      .turns = turns,
      .rows = store_.place(rows),
      .materials = points.materials,
      .tables = points.tables,
      .tile_list = points.tile_list,
      .mean_currents = to_turns(kernels::ToTurn::mean_current),
      .of_rows = inputs,
      .outlooks = outputs + static_cast<int>(kernels::OfStretch::count) * turns,
      .turn_tables = store_.allocate<kernels::TurnTables>(turns)};
  tables_.start_fields = of_points(kernels::OfPoint::field);
  tables_.end_fields = of_points(kernels::OfPoint::next_field);

  job_.cells = static_cast<int>(setup.lengths.size());
  job_.heating = points.of_trial + static_cast<int>(kernels::OfTrial::heating) * points.units();
  job_.chain_temperatures = of_points(kernels::OfPoint::middle);
  job_.conductances = to_turns(kernels::ToTurn::conductance);
  job_.inflows = to_turns(kernels::ToTurn::inflow);
  job_.links = static_cast<int>(setup.others.size() / rows.size());
  job_.others = store_.place(setup.others);
  job_.shapes = store_.place(setup.shapes);
  job_.strips = static_cast<int>(setup.patterns.size() / rows.size());
  job_.patterns = store_.place(setup.patterns);
  job_.stacks = store_.place(setup.stacks);
  job_.stack_powers = heaters_.powers();
  place_mesh(setup);
  plan_sums(setup, points);
  by_turn_.to = outputs;

  // The margins need a temperature too, to give no NaN.
  initial_temperatures_.assign(job_.column_size(), setup.temperatures[0]);
  for (Index turn = 0; turn < turns; ++turn) {
    for (int cell = 0; cell < job_.cells; ++cell) {
      initial_temperatures_[job_.at(OfCell::temperature, turn, cell)] =
          setup.temperatures[turn * points.slices + setup.slice_of_cell[cell]];
    }
  }
  if (points.baths != nullptr) job_.baths = store_.place(initial_temperatures_);
  job_.start = start_ = store_.allocate(state_size());
  job_.end = store_.allocate(state_size());
  store_.send(job_.end, initial_temperatures_);
}

std::vector<double> TurnCells::place_strands(const Engine& engine) {
  // About what heat takes through a turn's insulation. The slower cells of a chain give up their
  // energy too late to bring a quench on, and are left to their slice.
  constexpr double crossing_time = 5e-3;  // s
  constexpr double least_time = 1e-6;     // s
  std::vector<kernels::CellStrand> strands;
  std::vector<double> release_times;
  for (const kernels::StoredModel<double>& stored : engine.parts().exact_models) {
    kernels::CellStrand& strand =
        strands.emplace_back(kernels::CellStrand{stored.model, kernels::creep_share(stored.model)});
    strand.model.surface.table = store_.place(stored.table);
    kernels::Chain<double>& chain = strand.model.chain;
    double inductance = kernels::tiny, timed = 0;
    for (int k = 0; k < chain.cells; ++k) {
      chain.inductance[k] /= 1 + std::pow(stored.time_constants[k] / crossing_time, 2);
      if (chain.coercivity[k] == 0) continue;
      inductance += chain.inductance[k];
      timed += chain.inductance[k] * stored.time_constants[k];
    }
    release_times.push_back(std::max(timed / inductance, least_time));
  }
  tables_.strands = store_.place(strands);
  return release_times;
}

void TurnCells::reset() {
  store_.device().clear(start_, state_size() * sizeof(double));
  store_.send(start_, initial_temperatures_);
}

void TurnCells::place_mesh(const Setup& setup) {
  const std::vector<double>& lengths = setup.lengths;
  const std::size_t size = job_.mesh_size();
  Columns<OfMesh> mesh(size);
  const double whole = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  double start = 0;
  for (std::size_t cell = 0; cell < lengths.size(); ++cell) {
    const auto per_gap = [&](std::size_t other) {
      return other < lengths.size() ? 2 / (lengths[other] + lengths[cell]) : 0;
    };
    const std::size_t at = member_lanes + cell;
    mesh(OfMesh::length, at) = lengths[cell];
    mesh(OfMesh::middle, at) = (start + lengths[cell] / 2) / whole;
    start += lengths[cell];
    mesh(OfMesh::per_length, at) = 1 / lengths[cell];
    mesh(OfMesh::per_gap_before, at) = per_gap(cell - 1);
    mesh(OfMesh::per_gap_after, at) = per_gap(cell + 1);
    mesh(OfMesh::openness, at) = (per_gap(cell - 1) + per_gap(cell + 1)) / lengths[cell];
  }
  job_.mesh = store_.place(mesh.values);

  std::vector<double> bare(setup.bare.size() * size);
  for (std::size_t pattern = 0; pattern < setup.bare.size(); ++pattern)
    std::ranges::copy(setup.bare[pattern], &bare[pattern * size]);
  job_.bare = store_.place(bare);
}

void TurnCells::plan_sums(const Setup& setup, kernels::HeatJob& points) {
  constexpr int longest_run = 256;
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
  std::vector<std::int32_t> slices(runs);
  for (int run = 0; run < runs; ++run) slices[run] = setup.slice_of_cell[bounds[run]];
  bounds.push_back(job_.cells);
  first_runs.push_back(runs);
  const Index rows = job_.turns * runs;
  job_.runs = runs;
  job_.run_bounds = store_.place(bounds);
  job_.slice_of_run = store_.place(slices);
  job_.sums = store_.allocate(columns * rows);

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
  by_turn_ = {
      columns,    kernels::stretch_peaks, rows,
      job_.turns, store_.place(firsts),   store_.place(std::vector<std::int32_t>(job_.turns, runs)),
      job_.sums};
  by_unit_ = {columns,
              kernels::stretch_peaks,
              rows,
              points.units(),
              store_.place(unit_firsts),
              store_.place(unit_counts),
              job_.sums,
              store_.allocate(columns * points.units())};
  points.from_cells = by_unit_.to;
}

void TurnCells::trial(double dt, double clock) {
  job_.dt = tables_.dt = dt;
  kernels::Device& device = store_.device();
  device.run(kernels::TeamJob(tables_));
  heaters_.trial(clock, dt);
  device.run(kernels::TeamJob(job_));
  device.run(by_turn_);
}

void TurnCells::commit() {
  store_.device().run(by_unit_);
  heaters_.commit();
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
  std::vector<double> values(job_.turns * job_.cells);
  store_.fetch(start_ + job_.at(column, 0, 0), values);
  return values;
}

void TurnCells::write(OfCell column, std::span<const double> values) {
  store_.device().upload(start_ + job_.at(column, 0, 0), values.data(), values.size_bytes());
}

}  // namespace rohf
