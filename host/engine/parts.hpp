#pragma once

/// The inside of an Engine, shared by the files that implement it.

#include <array>

#include "host/engine/range.hpp"
#include "kernels/device.hpp"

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
  std::vector<kernels::Section> sections;
  Index points = 0;
  std::size_t number_bytes = 0;
  std::size_t state_bytes = 0;

  std::unique_ptr<kernels::Device> device;
  Snapshot::Data committed, tried;
  bool has_trial = false;
  Buffer lengths, section_bounds, section_sums;
  /// Room for one input or output a point, where the caller's array will not do.
  std::array<Buffer, 3> staged_inputs;
  std::array<Buffer, kernels::result::count> staged_outputs;
  /// An input's staging holds at least this many values, for more groups or terms than points.
  static constexpr std::size_t spare_width = 1 << 16;

  [[nodiscard]] std::size_t column_bytes() const { return points * sizeof(double); }
  [[nodiscard]] Snapshot::Data allocate_state() const;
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
  /// Checks an array's size and place.
  void require_array(std::string_view quantity, ConstArray values, std::size_t size) const;
  /// Checks a value for each point.
  void require_each(std::string_view quantity, std::span<const double> values,
                    const Range& range) const;

  /// Checks the inputs of this many steps, value by value.
  [[nodiscard]] kernels::Sources checked_sources(const Inputs& inputs, Index steps) const;
  void step(double dt, const Inputs& inputs, const Outputs& outputs, const Snapshot::Data& end,
            bool from_virgin = false);
  void advance(std::span<const double> dts, const Inputs& inputs, std::span<Totals> totals,
               std::span<Totals> by_section, bool from_virgin = false);
  void make_virgin() const;
  void sum_groups(const Grouping::Data& grouping, const double* values, Array sums) const;
};

}  // namespace rohf
