#pragma once

#include <memory>
#include <utility>

#include "rohf/array_view.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// Assigns each point of one engine to a group: a turn, a circuit, a finite element.
/// Made by Engine::make_grouping; copies share the data.
class Grouping {
public:
  struct Data;
  Grouping() = default;
  explicit Grouping(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  [[nodiscard]] std::size_t groups() const;
  [[nodiscard]] const Data* data() const { return data_.get(); }

private:
  std::shared_ptr<const Data> data_;
};

/// Fixed values for each point of one engine, such as the field per ampere, kept on its device.
/// Made by Engine::make_pattern; copies share the data.
class Pattern {
public:
  struct Data;
  Pattern() = default;
  explicit Pattern(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  [[nodiscard]] const Data* data() const { return data_.get(); }

private:
  std::shared_ptr<const Data> data_;
};

/// How one row of an input's values maps to the points.
enum class Spread { uniform, per_group, per_point, superposed };

/// One quantity at every point. It views its values: one row, which holds for every step of a
/// call, or for Engine::advance a row a step.
class Input {
public:
  /// The same value everywhere and always.
  Input(double value = 0) : constant_(value) {}

  /// A value for each point.
  template <std::convertible_to<ConstArray> Values>
  Input(const Values& values) : Input(Spread::per_point, values) {}

  /// Rows of one value.
  static Input uniform(ConstArray values) { return {Spread::uniform, values}; }

  /// Rows of one value a group.
  static Input per_group(Grouping grouping, ConstArray values) {
    Input input(Spread::per_group, values);
    input.grouping_ = std::move(grouping);
    return input;
  }

  /// For the field: a weighted sum of the pattern's vectors. Rows of one weight a term. A third
  /// component adds to the magnitude, but does not magnetise the strand.
  static Input superposed(Pattern pattern, ConstArray weights) {
    return Input(Spread::superposed, weights).times(std::move(pattern));
  }

  /// This input, multiplied point by point by a pattern of one term and one component.
  [[nodiscard]] Input times(Pattern pattern) const {
    Input input = *this;
    input.pattern_ = std::move(pattern);
    return input;
  }

  [[nodiscard]] Spread spread() const { return spread_; }
  [[nodiscard]] ConstArray values() const {
    return is_constant_ ? ConstArray(&constant_, 1) : values_;
  }
  [[nodiscard]] const Grouping& grouping() const { return grouping_; }
  [[nodiscard]] const Pattern& pattern() const { return pattern_; }

private:
  Input(Spread spread, ConstArray values) : spread_(spread), is_constant_(false), values_(values) {}

  Spread spread_ = Spread::uniform;
  bool is_constant_ = true;
  double constant_ = 0;
  ConstArray values_;
  Grouping grouping_;
  Pattern pattern_;
};

/// The conditions at the end of a step.
struct Inputs {
  Input current;      ///< A; at most 1e9 in magnitude
  Input field;        ///< T, across the strand and along x; at most 1000 in magnitude
  Input temperature;  ///< K; above 0 and at most 1e6
  Input field_y{};    ///< T, the other component across the strand
};

}  // namespace rohf
#pragma GCC visibility pop
