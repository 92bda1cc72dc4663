// Copies of the committed state and energies, on the device and on the host.

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/engine/model_builder.hpp"
#include "host/engine/parts.hpp"

namespace rohf {
namespace {

double* energy_column(const Engine::Parts& parts, std::size_t kind) {
  if (!parts.committed.energies) throw InputError("this engine was made without energies");
  return as<double>(parts.committed.energies) + kind * parts.points;
}

/// Brings the state of each chunk that holds some of the points to the host, calls
/// visit(number, its index in [point][width]) for them, and with `write_back` returns it.
template <class T, class Visit>
void visit_state(const Engine::Parts& parts, std::size_t first_point, std::size_t numbers,
                 std::size_t width, bool write_back, const Visit& visit) {
  if (numbers % width != 0) {
    throw InputError(
        fmt::format("{} numbers of state are not a multiple of {} a point", numbers, width));
  }
  parts.require_points(first_point, numbers / width);
  const auto first = static_cast<Index>(first_point);
  const Index last = first + static_cast<Index>(numbers / width);
  std::vector<T> tiles;
  for (kernels::Chunk chunk : parts.chunks) {
    const Index from = std::max(first, chunk.first);
    const Index to = std::min(last, chunk.first + chunk.points);
    if (from >= to) continue;
    const StateRows own = parts.rows[chunk.model];
    const int rows = own.all();
    T* stored = as<T>(parts.committed.state) + std::exchange(chunk.state, 0);
    const int last_tile = (chunk.points - 1) / kernels::tile_points * kernels::tile_points;
    tiles.resize(state_offset(chunk, rows, last_tile + kernels::tile_points));
    parts.device->download(tiles.data(), stored, tiles.size() * sizeof(T));
    for (Index point = from; point < to; ++point) {
      T* column = &tiles[state_offset(chunk, rows, static_cast<int>(point - chunk.first))];
      for (Index row = 0; row < rows; ++row) {
        const Index gap = row < own.transport ? 0 : parts.widest.transport - own.transport;
        visit(column[row * kernels::tile_points], (point - first) * width + row + gap);
      }
    }
    if (write_back) parts.device->upload(stored, tiles.data(), tiles.size() * sizeof(T));
  }
}

}  // namespace

Snapshot::Data Engine::Parts::allocate_state() const {
  return {identity, device->allocate(state_bytes),
          options.energies ? device->allocate(kinds() * column_bytes()) : nullptr};
}

void Engine::Parts::copy_state(const Snapshot::Data& from, const Snapshot::Data& to) const {
  device->copy(to.state.get(), from.state.get(), state_bytes);
  if (from.energies) {
    device->copy(to.energies.get(), from.energies.get(), kinds() * column_bytes());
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

void Engine::Parts::read_ledgers(const double* columns, int kept, std::span<Ledger> ledgers) const {
  std::ranges::fill(ledgers, Ledger());
  std::vector<double> column(ledgers.size());
  for (int kind = 0; kind < kept; ++kind) {
    device->download(column.data(), columns + kind * points, column.size() * sizeof(double));
    for (std::size_t i = 0; i < column.size(); ++i) ledgers[i].values[kind] = column[i];
  }
}

void Engine::Parts::write_ledgers(double* columns, int kept,
                                  std::span<const Ledger> ledgers) const {
  std::vector<double> column(ledgers.size());
  for (int kind = 0; kind < kept; ++kind) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = ledgers[i].values[kind];
    device->upload(columns + kind * points, column.data(), column.size() * sizeof(double));
  }
}

void Engine::read_ledgers(std::size_t first, std::span<Ledger> ledgers) const {
  parts_->require_points(first, ledgers.size());
  if (!ledgers.empty())
    parts_->read_ledgers(energy_column(*parts_, 0) + first, parts_->kinds(), ledgers);
}

void Engine::write_ledgers(std::size_t first, std::span<const Ledger> ledgers) {
  parts_->require_points(first, ledgers.size());
  if (ledgers.empty()) return;
  for (std::size_t i = 0; i < ledgers.size(); ++i) {
    if (!std::isfinite(ledgers[i].total())) {
      throw InputError(fmt::format("an energy of point {} is not finite", first + i));
    }
    for (int kind = parts_->kinds(); kind < loss_count; ++kind) {
      if (ledgers[i].values[kind] == 0) continue;
      throw InputError(fmt::format("point {} has a {} energy, which this engine does not keep",
                                   first + i, row_of(loss_kinds[kind]).energy_name()));
    }
  }
  parts_->has_trial = false;
  parts_->write_ledgers(energy_column(*parts_, 0) + first, parts_->kinds(), ledgers);
}

std::vector<Ledger> Engine::section_ledgers() const {
  const Parts& parts = *parts_;
  std::vector<Ledger> ledgers(sections());
  std::vector<double> sums(sections());
  for (int kind = 0; kind < parts.kinds(); ++kind) {
    parts.device->sum({std::ssize(sums), as<Index>(parts.chunk_bounds), nullptr,
                       as<double>(parts.lengths), energy_column(parts, kind),
                       as<double>(parts.chunk_sums)});
    parts.device->download(sums.data(), parts.chunk_sums.get(), sums.size() * sizeof(double));
    for (std::size_t i = 0; i < sums.size(); ++i) ledgers[i].values[kind] = sums[i];
  }
  return ledgers;
}

Ledger Engine::total_ledger() const {
  Ledger total;
  for (const Ledger& ledger : section_ledgers()) total += ledger;
  return total;
}

void Engine::read_energies(std::size_t first, std::span<Energy> energies) const {
  parts_->require_points(first, energies.size());
  for (std::size_t done = 0; done < energies.size(); done += chunk_points) {
    std::vector<Ledger> ledgers(std::min(chunk_points, energies.size() - done));
    read_ledgers(first + done, ledgers);
    std::ranges::transform(ledgers, &energies[done], &Ledger::transport);
  }
}

void Engine::write_energies(std::size_t first, std::span<const Energy> energies) {
  std::vector<Ledger> ledgers(energies.size());
  read_ledgers(first, ledgers);
  for (std::size_t i = 0; i < energies.size(); ++i) ledgers[i].set_transport(energies[i]);
  write_ledgers(first, ledgers);
}

std::vector<Energy> Engine::section_energies() const {
  std::vector<Energy> energies;
  std::ranges::transform(section_ledgers(), std::back_inserter(energies), &Ledger::transport);
  return energies;
}

Energy Engine::total_energy() const { return total_ledger().transport(); }

void Engine::read_moments(std::size_t first, std::span<double> moments) const {
  if (!parts_->is_magnetized()) throw InputError("this engine does not compute the magnetization");
  if (moments.size() % 2 != 0) throw InputError("a moment has two components, x and y");
  struct Vectors {
    const double* numbers;
    [[nodiscard]] kernels::Vector2<double> load(std::size_t i) const {
      return {numbers[2 * i], numbers[2 * i + 1]};
    }
  };
  const std::size_t count = moments.size() / 2;
  std::vector<double> state(count * state_width());
  read_state(first, state);
  for (const kernels::Chunk& chunk : parts_->chunks) {
    const auto from = std::max<std::size_t>(first, chunk.first);
    const auto to = std::min<std::size_t>(first + count, chunk.first + chunk.points);
    const kernels::Model<double>& model = parts_->exact_models[chunk.model].model;
    for (std::size_t i = from - first; first + i < to; ++i) {
      const Vectors own{&state[i * state_width() + parts_->widest.transport]};
      const auto moment = moment_of(model, kernels::mean_offset<double>(model, own));
      moments[2 * i] = moment.x;
      moments[2 * i + 1] = moment.y;
    }
  }
}

std::vector<StateBlock> Engine::state_layout() const {
  const auto block = [](Mechanism mechanism, std::string_view unit, std::size_t width) {
    return StateBlock{name(mechanism), unit, width};
  };
  std::vector layout{block(Mechanism::transport, "A", parts_->widest.transport)};
  if (parts_->is_magnetized()) {
    layout.push_back(block(Mechanism::magnetization, "T", parts_->widest.magnetization));
  }
  return layout;
}

std::size_t Engine::state_width() const { return parts_->widest.all(); }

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
