#include "host/drive/history.hpp"

#include <fmt/format.h>

#include "host/files/limits.hpp"

namespace rohf {
namespace {

const Quantity& quantity_of(DriveColumn column) {
  return *std::array{&quantities::current, &quantities::field, &quantities::temperature}[column];
}

}  // namespace

History::History(const Path& path, std::size_t points) : path_(path) {
  const hdf5::File file = hdf5::File::open(path);
  if (!file.has("time")) fail("there is no dataset 'time'");
  const Column time = open(file, quantities::time);
  const hdf5::Shape shape = time.dataset.shape();
  if (shape.size() != 1 || shape[0] < 2 || shape[0] > limits::steps + 1) {
    fail(fmt::format("'time' must be a list of 2 to {} values", limits::steps + 1));
  }
  times_.resize(shape[0]);
  time.dataset.read(0, times_);
  for (std::size_t step = 0; step < times_.size(); ++step) {
    times_[step] *= time.to_si;
    if (!ranges::time.contains(times_[step])) {
      fail(fmt::format("the time of step {} {}", step, ranges::time.complaint(times_[step])));
    }
    if (step > 0 && !ranges::time_step.contains(times_[step] - times_[step - 1])) {
      fail(fmt::format("the time of step {}, {} s, is not past the one before it", step,
                       times_[step]));
    }
  }

  for (const DriveColumn column : {current_column, field_column, temperature_column}) {
    const Quantity& quantity = quantity_of(column);
    if (!file.has(quantity.names[0])) continue;
    const hdf5::Shape found = columns_[column].emplace(open(file, quantity)).dataset.shape();
    if (found != hdf5::Shape{times_.size(), points}) {
      fail(fmt::format("'{}' has the shape [{}], but [step, point] is [{}, {}] here",
                       quantity.names[0], fmt::join(found, ", "), times_.size(), points));
    }
  }
  if (!has(current_column) && !has(field_column) && !has(temperature_column)) {
    fail("there is no dataset 'current', 'field' or 'temperature'");
  }
}

History::Column History::open(const hdf5::File& file, const Quantity& quantity) const {
  const hdf5::Dataset dataset = file.dataset(quantity.names[0]);
  if (!dataset.has_attribute("units")) return {dataset, 1};
  const std::string unit = dataset.text("units");
  const std::optional<double> factor = unit_factor(unit, quantity.range.unit);
  if (!factor) {
    fail(fmt::format("'{}' is in {}: use one of {}", quantity.names[0], cite(unit),
                     units_like(quantity.range.unit)));
  }
  return {dataset, *factor};
}

std::vector<double> History::read(DriveColumn column, const hdf5::Selection& selection) const {
  const std::optional<Column>& source = columns_[column];
  if (!source) return {};
  const Quantity& quantity = quantity_of(column);
  std::vector<double> values(selection.rows * selection.columns);
  source->dataset.read(selection, values.data());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] *= source->to_si;
    if (quantity.range.contains(values[i])) continue;
    fail(fmt::format("the {} of step {}, point {} {}", quantity.names[0],
                     selection.first_row + i / selection.columns,
                     selection.first_column + i % selection.columns * selection.stride,
                     quantity.range.complaint(values[i])));
  }
  return values;
}

void History::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", path_.string(), cause));
}

}  // namespace rohf
