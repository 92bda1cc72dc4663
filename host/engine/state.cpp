// Copies of the committed state and energies, on the device and on the host.

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/engine/model_builder.hpp"
#include "host/engine/parts.hpp"

namespace rohf {
namespace {

constexpr std::array energy_members{&Energy::hysteresis, &Energy::eddy, &Energy::joule};

void require_points(const Engine::Parts& parts, std::size_t first, std::size_t count) {
  const auto points = static_cast<std::size_t>(parts.points);
  if (first > points || count > points - first) {
    throw InputError(
        fmt::format("{} points from point {} on go past the engine's {}", count, first, points));
  }
}

double* energy_column(const Engine::Parts& parts, std::size_t kind) {
  if (!parts.committed.energies) throw InputError("this engine was made without energies");
  return as<double>(parts.committed.energies) + kind * parts.points;
}

/// Brings the state of each section that holds some of the points to the host, calls
/// visit(number, its index in [point][width]) for them, and with `write_back` returns it.
template <class T, class Visit>
void visit_state(const Engine::Parts& parts, std::size_t first_point, std::size_t numbers,
                 std::size_t width, bool write_back, const Visit& visit) {
  if (numbers % width != 0) {
    throw InputError(
        fmt::format("{} numbers of state are not a multiple of {} a point", numbers, width));
  }
  require_points(parts, first_point, numbers / width);
  const auto first = static_cast<Index>(first_point);
  const Index last = first + static_cast<Index>(numbers / width);
  std::vector<T> tiles;
  for (kernels::Section section : parts.sections) {
    const Index from = std::max(first, section.first);
    const Index to = std::min(last, section.first + section.points);
    if (from >= to) continue;
    const int rows = state_rows(parts.strands[section.model]);
    T* stored = as<T>(parts.committed.state) + std::exchange(section.state, 0);
    const int last_tile = (section.points - 1) / kernels::tile_points * kernels::tile_points;
    tiles.resize(state_offset(section, rows, last_tile + kernels::tile_points));
    parts.device->download(tiles.data(), stored, tiles.size() * sizeof(T));
    for (Index point = from; point < to; ++point) {
      T* column = &tiles[state_offset(section, rows, static_cast<int>(point - section.first))];
      for (Index row = 0; row < rows; ++row) {
        visit(column[row * kernels::tile_points], (point - first) * width + row);
      }
    }
    if (write_back) parts.device->upload(stored, tiles.data(), tiles.size() * sizeof(T));
  }
}

}  // namespace

Snapshot::Data Engine::Parts::allocate_state() const {
  return {identity, device->allocate(state_bytes),
          options.energies ? device->allocate(kernels::energy_kinds * column_bytes()) : nullptr};
}

void Engine::Parts::copy_state(const Snapshot::Data& from, const Snapshot::Data& to) const {
  device->copy(to.state.get(), from.state.get(), state_bytes);
  if (from.energies) {
    device->copy(to.energies.get(), from.energies.get(), kernels::energy_kinds * column_bytes());
  }
}

Snapshot Engine::snapshot() const {
  Snapshot fresh;
  snapshot(fresh);
  return fresh;
}

void Engine::snapshot(Snapshot& into) const {
  // Copies of a snapshot share their data, and must not change under each other.
  if (into.data_.use_count() != 1 || into.data_->engine != parts_->identity) {
    into.data_ = std::make_shared<Snapshot::Data>(parts_->allocate_state());
  }
  parts_->copy_state(parts_->committed, *into.data_);
}

void Engine::restore(const Snapshot& snapshot) {
  parts_->require_own(snapshot.data_ ? snapshot.data_->engine : 0, "snapshot");
  parts_->has_trial = false;
  parts_->copy_state(*snapshot.data_, parts_->committed);
}

void Engine::read_energies(std::size_t first, std::span<Energy> energies) const {
  require_points(*parts_, first, energies.size());
  if (energies.empty()) return;
  std::vector<double> column(energies.size());
  for (std::size_t kind = 0; kind < energy_members.size(); ++kind) {
    parts_->device->download(column.data(), energy_column(*parts_, kind) + first,
                             column.size() * sizeof(double));
    for (std::size_t i = 0; i < column.size(); ++i) energies[i].*energy_members[kind] = column[i];
  }
}

void Engine::write_energies(std::size_t first, std::span<const Energy> energies) {
  require_points(*parts_, first, energies.size());
  if (energies.empty()) return;
  for (std::size_t i = 0; i < energies.size(); ++i) {
    if (!std::isfinite(energies[i].total())) {
      throw InputError(fmt::format("an energy of point {} is not finite", first + i));
    }
  }
  parts_->has_trial = false;
  std::vector<double> column(energies.size());
  for (std::size_t kind = 0; kind < energy_members.size(); ++kind) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = energies[i].*energy_members[kind];
    parts_->device->upload(energy_column(*parts_, kind) + first, column.data(),
                           column.size() * sizeof(double));
  }
}

std::vector<Energy> Engine::section_energies() const {
  const Parts& parts = *parts_;
  std::vector<Energy> energies(sections());
  std::vector<double> sums(sections());
  for (std::size_t kind = 0; kind < energy_members.size(); ++kind) {
    parts.device->sum({std::ssize(sums), as<Index>(parts.section_bounds), nullptr,
                       as<double>(parts.lengths), energy_column(parts, kind),
                       as<double>(parts.section_sums)});
    parts.device->download(sums.data(), parts.section_sums.get(), sums.size() * sizeof(double));
    for (std::size_t i = 0; i < sums.size(); ++i) energies[i].*energy_members[kind] = sums[i];
  }
  return energies;
}

Energy Engine::total_energy() const {
  Energy total;
  for (const Energy& energy : section_energies()) total += energy;
  return total;
}

std::size_t Engine::state_width() const {
  int width = 0;
  for (const Strand& strand : parts_->strands) width = std::max(width, state_rows(strand));
  return width;
}

void Engine::read_state(std::size_t first, std::span<double> state) const {
  std::fill(state.begin(), state.end(), 0.0);
  const auto read = [&](auto number, std::size_t index) { state[index] = number; };
  if (parts_->number_bytes == sizeof(double)) {
    visit_state<double>(*parts_, first, state.size(), state_width(), false, read);
  } else {
    visit_state<float>(*parts_, first, state.size(), state_width(), false, read);
  }
}

void Engine::write_state(std::size_t first, std::span<const double> state) {
  const Range& range = ranges::current;
  const auto bad =
      static_cast<std::size_t>(parts_->device->first_outside(state, {range.lowest, range.highest}));
  if (bad < state.size()) {
    range.require(fmt::format("the state of point {}", first + bad / state_width()), state[bad]);
  }
  parts_->has_trial = false;
  const auto write = [&]<class T>(T& number, std::size_t index) { number = T(state[index]); };
  if (parts_->number_bytes == sizeof(double)) {
    visit_state<double>(*parts_, first, state.size(), state_width(), true, write);
  } else {
    visit_state<float>(*parts_, first, state.size(), state_width(), true, write);
  }
}

}  // namespace rohf
