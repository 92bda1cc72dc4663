#include "host/read/history_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/formats/hdf5.hpp"

namespace rohf {
namespace {

class HistoryFile final : public History {
public:
  HistoryFile(const NamedFile& file, std::size_t points, Reading& reading)
      : path_(file.path),
        points_(points),
        file_(hdf5::File::open(path_)),
        names_(file_.datasets()) {
    // MATLAB keeps its own things under names that start with #.
    std::erase_if(names_, [](const std::string& name) { return name.starts_with('#'); });
    name_datasets(file.renamings);
    std::vector<std::string> places;
    std::ranges::transform(names_, std::back_inserter(places), place_of);
    reading.offer(path_, places);

    read_times(reading);
    const bool has_components = find(measures::field_x) || find(measures::field_y);
    const std::array wanted{&measures::current,
                            has_components ? &measures::field_x : &measures::field,
                            &measures::temperature, &measures::field_y};
    for (const DriveColumn column : drive_columns) {
      if (const auto index = find(*wanted[column]))
        open_column(column, *index, *wanted[column], reading);
    }
    if (has_components && !(has(field_column) && has(field_y_column))) {
      fail("it has only one of 'bx' and 'by': add the other, or name this one 'field'");
    }
    if (std::ranges::none_of(drive_columns, [&](DriveColumn column) { return has(column); })) {
      fail(fmt::format("there is no dataset 'current', 'field' or 'temperature'{}", advice()));
    }
    suspect_the_rest(reading);
  }

  [[nodiscard]] const std::vector<double>& times() const override { return times_; }
  [[nodiscard]] bool has(DriveColumn column) const override { return columns_[column].has_value(); }

  [[nodiscard]] std::vector<double> read(DriveColumn column, std::size_t first_sample,
                                         std::size_t samples, std::size_t first_point,
                                         std::size_t points) const override {
    const Column& source = *columns_[column];
    std::vector<double> values(samples * points);
    if (source.is_transposed) {
      std::vector<double> by_point(values.size());
      source.dataset.read({first_point, points, first_sample, samples}, by_point.data());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = by_point[i % points * samples + i / points];
    } else {
      source.dataset.read({first_sample, samples, first_point, points}, values.data());
    }
    const Range& range = source.quantity->range;
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] *= source.to_si;
      if (range.contains(values[i])) continue;
      fail(fmt::format("the {} of step {}, point {} {}", source.quantity->names[0],
                       first_sample + i / points, first_point + i % points,
                       range.complaint(values[i])));
    }
    return values;
  }

private:
  struct Column {
    hdf5::Dataset dataset;
    const Measure* quantity;
    std::string unit;
    double to_si = 1;
    bool is_transposed = false;
  };

  static std::string place_of(const std::string& name) { return "dataset " + cite(name); }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", path_.string(), cause));
  }

  [[nodiscard]] std::string advice() const {
    return fmt::format(
        " among {}; name them beside the file's name, as in \"columns: {{{}: current in A}}\"",
        join(names_), cite(names_.empty() ? "I" : names_[0]));
  }

  /// Within a group, only a renaming gives a dataset a meaning.
  void name_datasets(const Renamings& renamings) {
    for (const std::string& name : names_) {
      const std::string_view last = std::string_view(name).substr(name.rfind('/') + 1);
      headings_.emplace_back(last.size() == name.size() ? last : "");
    }
    name_lone_letters(headings_);
    for (auto [name, title] : renamings) {
      const auto index = [&](std::string_view wanted) {
        return static_cast<std::size_t>(std::ranges::find(names_, trim(wanted, "/")) -
                                        names_.begin());
      };
      if (index(name) == names_.size() && index(title) < names_.size()) std::swap(name, title);
      if (index(name) == names_.size())
        fail(fmt::format("there is no dataset {}{}", cite(name), suggest(name, names_)));
      for (Heading& other : headings_) {
        if (same_measure(other, Heading(title))) other = Heading("");
      }
      headings_[index(name)] = Heading(title);
    }
  }

  [[nodiscard]] std::optional<std::size_t> find(const Measure& quantity) const {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (names_[i] == quantity.names[0] && headings_[i].key() == names_[i]) return i;
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const auto suffix = suffix_of(headings_[i], quantity);
      if (!is_named(headings_[i], quantity) && !(suffix && is_unit(*suffix))) continue;
      if (found)
        fail(fmt::format("both {} and {} could be the {}{}", cite(names_[*found]), cite(names_[i]),
                         quantity.names[0], advice()));
      found = i;
    }
    return found;
  }

  [[nodiscard]] Column open(std::size_t index, const Measure& quantity) const {
    Column column{file_.dataset(names_[index]), &quantity, headings_[index].unit};
    column.dataset.require_data();
    if (column.unit.empty() && !is_named(headings_[index], quantity))
      column.unit = *suffix_of(headings_[index], quantity);
    const auto take_unit = [&](const hdf5::Object& holder, const std::string& attribute) {
      if (column.unit.empty()) column.unit = trim(holder.text(attribute), " \t[]()");
    };
    for (const std::string& attribute : column.dataset.attributes()) {
      const std::string key = lower(attribute);
      if (key == "unit" || key == "units" || key.ends_with("_unit") || key.ends_with("_units"))
        take_unit(column.dataset, attribute);
      const bool rescales =
          key.find("scale") != std::string::npos || key.find("offset") != std::string::npos;
      if (rescales && !key.starts_with("dimension")) {
        fail(fmt::format(
            "{} has the attribute {}, which rohf does not apply: store the values themselves",
            cite(names_[index]), cite(attribute)));
      }
    }
    for (const std::string& attribute : file_.attributes()) {
      const std::string key = Heading(attribute).key();
      for (const std::string& name : {quantity.names[0], lower(names_[index])}) {
        if (key == name + "_unit" || key == name + "_units") take_unit(file_, attribute);
      }
    }
    if (column.unit.empty()) return column;
    const std::optional<double> factor = unit_factor(column.unit, quantity.range.unit);
    if (!factor) {
      fail(fmt::format("{} is in {}: use one of {}", cite(names_[index]), cite(column.unit),
                       units_like(quantity.range.unit)));
    }
    column.to_si = *factor;
    return column;
  }

  void note(std::size_t index, const Column& column, std::span<const double> values,
            std::string_view which, Reading& reading) const {
    const auto [lowest, highest] = std::ranges::minmax(values);
    const std::string_view si = column.quantity->range.unit;
    reading.use(path_, {column.quantity->names[0], place_of(names_[index]),
                        column.unit.empty() ? fmt::format("{} (assumed)", si) : column.unit,
                        describe_range(lowest, highest, si) + std::string(which)});
  }

  void read_times(Reading& reading) {
    const auto index = find(measures::time);
    if (!index) fail("there is no dataset 'time'" + advice());
    const Column time = open(*index, measures::time);
    // MATLAB has no lists, only matrices of one row or one column.
    const hdf5::Shape shape = time.dataset.shape();
    time_runs_across_ = shape.size() == 2 && shape[0] == 1;
    const bool is_list = shape.size() == 1 || (shape.size() == 2 && std::ranges::min(shape) == 1);
    const std::size_t samples = is_list ? std::ranges::max(shape) : 0;
    if (samples < 2 || samples > limits::steps + 1) {
      fail(fmt::format("'time' must be a list of 2 to {} values", limits::steps + 1));
    }
    times_.resize(samples);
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
    note(*index, time, times_, "", reading);
  }

  void open_column(DriveColumn which, std::size_t index, const Measure& quantity,
                   Reading& reading) {
    Column& column = columns_[which].emplace(open(index, quantity));
    const hdf5::Shape found = column.dataset.shape();
    const bool is_upright = found == hdf5::Shape{times_.size(), points_};
    column.is_transposed =
        found == hdf5::Shape{points_, times_.size()} &&
        (time_runs_across_ || (!is_upright && column.dataset.has_attribute("MATLAB_class")));
    if (!is_upright && !column.is_transposed) {
      fail(fmt::format("{} has the shape [{}], but [step, point] is [{}, {}] here",
                       cite(names_[index]), fmt::join(found, ", "), times_.size(), points_));
    }
    // The range of all of it would take a pass of its own over a large file.
    constexpr std::size_t most_values = 1 << 22;
    const std::size_t points = std::clamp<std::size_t>(most_values / times_.size(), 1,
                                                       std::min<std::size_t>(points_, 4096));
    const std::size_t first =
        times_.size() -
        std::min(times_.size(), std::max<std::size_t>(3, 64 * most_values / points_));
    const std::vector<double> values = read(which, first, times_.size() - first, 0, points);
    note(index, column, values, values.size() < times_.size() * points_ ? ", in a part of it" : "",
         reading);
    if (which == current_column) check_sudden_end(values, points, first, names_[index], reading);
  }

  /// Rows that were never written read as 0, where the dataset is not in chunks that show it.
  void check_sudden_end(std::span<const double> values, std::size_t points, std::size_t first,
                        const std::string& name, Reading& reading) const {
    const auto last =
        std::find_if(values.rbegin(), values.rend(), [](double value) { return value != 0; });
    const std::size_t end = values.rend() - last;  // past the last value that is not 0
    if (end <= points || values.size() - end < 2 * points) return;
    const double before = values[end - 1];
    if (std::abs(before) < 3 * std::abs(before - values[end - 1 - points])) return;
    reading.notes.warn(
        fmt::format("{}: {} drops from {:g} A to exactly 0 after step {}, and stays there. If the "
                    "solver stopped "
                    "then, cut the datasets to the steps that it took.",
                    path_.string(), cite(name), before, first + (end - 1) / points));
  }

  void suspect_the_rest(Reading& reading) const {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (headings_[i].key() == "unused") continue;
      const hdf5::Shape shape = file_.dataset(names_[i]).shape();
      const Heading heading(std::string_view(names_[i]).substr(names_[i].rfind('/') + 1));
      const bool is_alike = std::ranges::any_of(
          std::array{&measures::current, &measures::field, &measures::temperature},
          [&](const Measure* quantity) {
            return is_named(heading, *quantity) || resembles(heading, *quantity);
          });
      const bool fills_a_gap =
          std::ranges::count(shape, points_) > 0 && std::ranges::count(shape, times_.size()) > 0 &&
          !(has(current_column) && has(field_column) && has(temperature_column));
      if (!is_alike && !fills_a_gap) continue;
      reading.warn_if_unused(path_, place_of(names_[i]),
                             fmt::format("{0}: {1} is not used. Beside the file's name, write "
                                         "\"columns: {{{2}: temperature in K}}\" "
                                         "or the like to use it, or \"columns: {{{2}: unused}}\".",
                                         path_.string(), place_of(names_[i]), cite(names_[i])));
    }
  }

  Path path_;
  std::size_t points_;
  hdf5::File file_;
  std::vector<std::string> names_;
  std::vector<Heading> headings_;
  std::vector<double> times_;
  bool time_runs_across_ = false;
  std::array<std::optional<Column>, drive_columns.size()> columns_;
};

}  // namespace

std::shared_ptr<const History> open_history(const NamedFile& file, std::size_t points,
                                            Reading& reading) {
  return std::make_shared<HistoryFile>(file, points, reading);
}

}  // namespace rohf
