#pragma once

/// The inside of an Engine, shared by the files that implement it.

#include <array>

#include "host/base/range.hpp"
#include "host/engine/model_builder.hpp"
#include "kernels/device.hpp"
#include "rohf/engine.hpp"

namespace rohf {

using kernels::Index;
using Buffer = std::shared_ptr<void>;

template <class T>
T* as(const Buffer& buffer) {
  return static_cast<T*>(buffer.get());
}

struct Grouping::Data {
  std::uint64_t engine = 0;
  std::size_t groups = 0;
  Buffer group_of_point;
  std::vector<Index> first_point;  ///< of each group, or -1

  // Sums go in two levels, so that a large group keeps every thread busy: over pieces of a group,
  // then over the pieces.
  Buffer order, weights;
  Index pieces = 0;
  Buffer piece_bounds, piece_sums, group_bounds, group_sums;
};

struct Pattern::Data {
  std::uint64_t engine = 0;
  int terms = 1;
  int components = 1;
  Buffer values;
  double largest = 0;        ///< the largest sum, over one point, of the magnitudes
  Index first_not_positive;  ///< or -1
};

/// A state with its energies.
struct Snapshot::Data {
  std::uint64_t engine = 0;
  Buffer state;
  Buffer energies;  ///< null if the engine keeps none
};

struct Engine::Parts {
  std::uint64_t identity = 0;
  std::vector<Strand> strands;
  std::vector<Region> regions;
  Options options;
  double fill = 0;
  std::vector<kernels::Chunk> chunks;
  Index points = 0;
  std::size_t number_bytes = 0;
  std::size_t state_bytes = 0;
  std::vector<StateRows> rows;  ///< of each strand
  StateRows widest;
  std::vector<kernels::StoredModel<double>> exact_models;  ///< for what the host works out itself

  std::unique_ptr<kernels::Device> device;
  Snapshot::Data committed, tried;
  bool has_trial = false;
  Buffer lengths, chunk_bounds, chunk_sums;
  /// Where the next batch leaves its moments, as [step][x, y][point]. Null unless they are wanted.
  double* batch_moments = nullptr;
  /// Room for one input or output a point, where the caller's array will not do.
  std::array<Buffer, kernels::Sources::all.size()> staged_inputs;
  std::array<Buffer, quantity_count> staged_outputs;
  /// An input's staging holds at least this many values, for more groups or terms than points.
  static constexpr std::size_t spare_width = 1 << 16;

  [[nodiscard]] std::size_t column_bytes() const { return points * sizeof(double); }
  [[nodiscard]] bool is_magnetized() const { return widest.magnetization > 0; }
  /// How many of a Ledger's kinds each point has an energy for.
  [[nodiscard]] int kinds() const {
    return is_magnetized() ? kernels::point_kinds : kernels::transport_kinds;
  }
  /// Whether its steps can give a quantity.
  [[nodiscard]] bool gives(const QuantityRow& row) const {
    return row.output != nullptr && (row.mechanism == Mechanism::transport || is_magnetized());
  }
  [[nodiscard]] Snapshot::Data allocate_state() const;
  /// `columns` is the first of the points in [kind][point].
  void read_ledgers(const double* columns, int kept, std::span<Ledger> ledgers) const;
  void write_ledgers(double* columns, int kept, std::span<const Ledger> ledgers) const;
  void copy_state(const Snapshot::Data& from, const Snapshot::Data& to) const;

  template <class T>
  [[nodiscard]] Buffer place(std::span<const T> values) const {
    Buffer buffer = device->allocate(values.size_bytes());
    device->upload(buffer.get(), values.data(), values.size_bytes());
    return buffer;
  }

  void require_own(std::uint64_t engine, std::string_view what) const {
    if (engine != identity) {
      throw InputError(fmt::format("the {} was not made by this engine", what));
    }
  }
  void require_points(std::size_t first, std::size_t count) const;
  /// Checks an array's size and place.
  void require_array(std::string_view quantity, ConstArray values, std::size_t size) const;
  /// Checks a value for each point.
  void require_each(std::string_view quantity, std::span<const double> values,
                    const Range& range) const;

  /// Checks the inputs of this many steps, value by value.
  [[nodiscard]] kernels::Sources checked_sources(const Inputs& inputs, Index steps) const;
  /// dt = 0 stands for the slow ramp from a virgin strand.
  void step(double dt, const Inputs& inputs, const Outputs& outputs, const Snapshot::Data& end);
  /// The same once all is checked. The job's results are in the device's memory.
  void run(kernels::StepJob job, const Snapshot::Data& end);
  /// The same as a trial, which Engine::commit then takes.
  void try_step(const kernels::StepJob& job);
  /// `take(step, the balances of its chunks)` is called for each step, unless it is empty.
  using BalanceSink = std::function<void(std::size_t, std::span<const Balance>)>;
  void advance(std::span<const double> dts, const kernels::Sources& sources,
               const BalanceSink& take);
  /// Readies the committed state for a step with dt = 0.
  void start_slow_ramp(const kernels::Sources& sources);
  void sum_groups(const Grouping::Data& grouping, const double* values, Array sums) const;
};

}  // namespace rohf
