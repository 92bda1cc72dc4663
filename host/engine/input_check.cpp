// Inputs are checked in full before any state changes.

#include <algorithm>

#include "host/engine/parts.hpp"

namespace rohf {
namespace {

struct InputKind {
  std::string_view name;
  Range range;
};

/// Everything but the values.
kernels::Source shape_of(const Engine::Parts& parts, const InputKind& quantity,
                         const Input& input) {
  kernels::Source source{};
  source.spread = input.spread();
  source.width = input.spread() == Spread::per_point ? parts.points : 1;
  if (input.spread() == Spread::per_group) {
    const Grouping::Data* grouping = input.grouping().data();
    parts.require_own(grouping != nullptr ? grouping->engine : 0, "grouping");
    source.width = static_cast<Index>(grouping->groups);
    source.groups = as<std::int32_t>(grouping->group_of_point);
  }
  const Pattern::Data* pattern = input.pattern().data();
  if (pattern == nullptr && input.spread() != Spread::superposed) return source;

  parts.require_own(pattern != nullptr ? pattern->engine : 0, "pattern");
  source.pattern = pattern->values.get();
  source.components = pattern->components;
  if (input.spread() == Spread::superposed) {
    if (quantity.name != "field") {
      throw InputError(fmt::format("{} cannot be superposed: only the field can", quantity.name));
    }
    source.width = pattern->terms;
  } else if (pattern->terms * pattern->components != 1) {
    throw InputError(fmt::format(
        "{} can be multiplied only by a pattern of one term and one component", quantity.name));
  }
  if (quantity.range.lowest > 0 && pattern->first_not_positive >= 0) {
    throw InputError(fmt::format("{} at point {} is not above 0, because its pattern is not",
                                 quantity.name, pattern->first_not_positive));
  }
  return source;
}

std::string place_of(const kernels::Source& source, const Input& input, Index index) {
  const Index column = index % source.width;
  std::string place = fmt::format("at point {}", column);
  if (source.spread == Spread::uniform) place = "at point 0 and every other";
  if (source.spread == Spread::superposed) place = fmt::format("in term {}", column);
  if (source.spread == Spread::per_group) {
    const Index point = input.grouping().data()->first_point[column];
    place = point < 0 ? fmt::format("in group {}", column)
                      : fmt::format("at point {} (group {})", point, column);
  }
  if (source.stride != 0) place += fmt::format(" in step {}", index / source.width);
  if (source.pattern != nullptr) place += ", before its pattern,";
  return place;
}

kernels::Source checked_source(const Engine::Parts& parts, const InputKind& quantity,
                               const Input& input, Index steps) {
  kernels::Source source = shape_of(parts, quantity, input);
  const ConstArray values = input.values();
  const bool has_rows = steps > 1 && static_cast<Index>(values.size) == steps * source.width;
  if (steps > 1 && !has_rows && static_cast<Index>(values.size) != source.width) {
    throw InputError(fmt::format("{} has {} values, but needs {}, or {} for a row a step",
                                 quantity.name, values.size, source.width, steps * source.width));
  }
  source.stride = has_rows ? source.width : 0;
  parts.require_array(quantity.name, values, (has_rows ? steps : 1) * source.width);

  Range range = quantity.range;
  if (source.pattern != nullptr) {
    range.highest /= std::max(input.pattern().data()->largest, 1e-12);
    if (range.lowest < 0) range.lowest = -range.highest;
  }
  const Index bad = parts.device->first_outside(values, {range.lowest, range.highest});
  if (bad < static_cast<Index>(values.size)) {
    double value = 0;
    if (values.location == Location::host) {
      value = values.data[bad];
    } else {
      parts.device->download(&value, values.data + bad, sizeof value);
    }
    throw InputError(fmt::format("{} {} {}", quantity.name, place_of(source, input, bad),
                                 range.complaint(value)));
  }

  source.location = values.location;
  if (source.spread == Spread::uniform && !has_rows && values.location == Location::host) {
    source.constant = *values.data;
  } else {
    source.values = values.data;
  }
  return source;
}

}  // namespace

void Engine::Parts::require_points(std::size_t first, std::size_t count) const {
  const auto all = static_cast<std::size_t>(points);
  if (first > all || count > all - first) {
    throw InputError(
        fmt::format("{} points from point {} on go past the engine's {}", count, first, all));
  }
}

void Engine::Parts::require_array(std::string_view quantity, ConstArray values,
                                  std::size_t size) const {
  if (values.size != size) {
    throw InputError(fmt::format("{} has {} values, but needs {}", quantity, values.size, size));
  }
  if (values.data == nullptr) throw InputError(fmt::format("{} is a null pointer", quantity));
  if (values.location == Location::host) device->await_writes(values.data);
  if (values.location == Location::device && !device->reaches(values.data)) {
    throw InputError(fmt::format(
        "{} is said to be in device memory, but this engine, on {}, cannot reach it there",
        quantity, name(options.backend)));
  }
}

void Engine::Parts::require_each(std::string_view quantity, std::span<const double> values,
                                 const Range& range) const {
  require_array(quantity, values, points);
  const Index bad = device->first_outside(values, {range.lowest, range.highest});
  if (bad < points) range.require(fmt::format("{} at point {}", quantity, bad), values[bad]);
}

kernels::Sources Engine::Parts::checked_sources(const Inputs& inputs, Index steps) const {
  kernels::Sources sources{
      checked_source(*this, {"current", ranges::current}, inputs.current, steps),
      checked_source(*this, {"field", ranges::field}, inputs.field, steps),
      checked_source(*this, {"temperature", ranges::temperature}, inputs.temperature, steps),
      checked_source(*this, {"field_y", ranges::field}, inputs.field_y, steps)};
  const bool superposed = sources.field.spread == Spread::superposed;
  if (superposed && !sources.field_y.is_zero()) {
    throw InputError(
        "field_y does not go with a superposed field, whose pattern has the components");
  }
  sources.field_is_vector = superposed ? sources.field.components > 1 : !sources.field_y.is_zero();
  return sources;
}

}  // namespace rohf
