// Groupings and patterns.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/engine/parts.hpp"

namespace rohf {
namespace {

void prepare_sums(const Engine::Parts& parts, std::span<const std::int32_t> group_of_point,
                  Grouping::Data& data) {
  std::vector<Index> next(data.groups + 1);
  for (const std::int32_t group : group_of_point) ++next[group + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());

  std::vector<Index> piece_bounds;
  std::vector<Index> group_bounds{0};
  for (std::size_t group = 0; group < data.groups; ++group) {
    for (Index i = next[group]; i < next[group + 1]; i += chunk_points) piece_bounds.push_back(i);
    group_bounds.push_back(std::ssize(piece_bounds));
  }
  data.pieces = std::ssize(piece_bounds);
  piece_bounds.push_back(parts.points);
  data.piece_bounds = parts.place<Index>(piece_bounds);
  data.group_bounds = parts.place<Index>(group_bounds);
  data.piece_sums = parts.device->allocate(data.pieces * sizeof(double));
  data.group_sums = parts.device->allocate(data.groups * sizeof(double));

  if (std::is_sorted(group_of_point.begin(), group_of_point.end())) return;
  std::vector<Index> order(group_of_point.size());
  for (Index point = 0; point < parts.points; ++point) order[next[group_of_point[point]]++] = point;
  data.order = parts.place<Index>(order);
}

}  // namespace

std::size_t Grouping::groups() const { return data_ ? data_->groups : 0; }

Grouping Engine::make_grouping(std::span<const std::int32_t> group_of_point, std::size_t groups,
                               std::span<const double> weights) {
  const Parts& parts = *parts_;
  if (group_of_point.size() != points()) {
    throw InputError(
        fmt::format("the grouping has {} entries for {} points", group_of_point.size(), points()));
  }
  Range{1, std::max(static_cast<double>(points()), static_cast<double>(Parts::spare_width))}
      .require("the number of groups", static_cast<double>(groups));
  auto data = std::make_shared<Grouping::Data>();
  data->engine = parts.identity;
  data->groups = groups;
  data->first_point.assign(groups, -1);
  for (Index point = 0; point < parts.points; ++point) {
    const std::int32_t group = group_of_point[point];
    if (group < 0 || static_cast<std::size_t>(group) >= groups) {
      throw InputError(fmt::format("the group of point {} is {}, but must be from 0 to {}", point,
                                   group, groups - 1));
    }
    if (data->first_point[group] < 0) data->first_point[group] = point;
  }
  data->group_of_point = parts.place(group_of_point);
  if (!weights.empty()) {
    parts.require_each("weight", weights, ranges::factor);
    data->weights = parts.place(weights);
  }
  if (parts.options.single_steps) prepare_sums(parts, group_of_point, *data);
  return Grouping(std::move(data));
}

Pattern Engine::make_pattern(std::span<const double> values, int terms, int components) {
  const Parts& parts = *parts_;
  Range{1, 64}.require("the number of terms", terms);
  Range{1, 3}.require("the number of components", components);
  const std::size_t layers = static_cast<std::size_t>(terms) * components;
  parts.require_array("the pattern", values, layers * points());
  for (std::size_t layer = 0; layer < layers; ++layer) {
    parts.require_each("the pattern", values.subspan(layer * points(), points()), ranges::factor);
  }

  auto data =
      std::make_shared<Pattern::Data>(Pattern::Data{parts.identity, terms, components, {}, 0, -1});
  for (Index point = 0; point < parts.points; ++point) {
    double sum = 0;
    for (std::size_t layer = 0; layer < layers; ++layer) {
      sum += std::abs(values[layer * points() + point]);
    }
    data->largest = std::max(data->largest, sum);
    if (values[point] <= 0 && data->first_not_positive < 0) data->first_not_positive = point;
  }
  if (parts.number_bytes == sizeof(double)) {
    data->values = parts.place(values);
  } else {
    data->values = parts.place<float>(std::vector<float>(values.begin(), values.end()));
  }
  return Pattern(std::move(data));
}

void Engine::Parts::sum_groups(const Grouping::Data& grouping, const double* values,
                               Array sums) const {
  const bool direct = sums.location == device->location();
  double* target = direct ? sums.data : as<double>(grouping.group_sums);
  device->sum({grouping.pieces, as<Index>(grouping.piece_bounds), as<Index>(grouping.order),
               as<double>(grouping.weights ? grouping.weights : lengths), values,
               as<double>(grouping.piece_sums)});
  device->sum({static_cast<Index>(grouping.groups), as<Index>(grouping.group_bounds), nullptr,
               nullptr, as<double>(grouping.piece_sums), target});
  if (!direct) device->download(sums.data, target, sums.size * sizeof(double));
}

}  // namespace rohf
