#include "host/run/driver.hpp"

#include <algorithm>

namespace rohf {
namespace {

/// A point of a piece of the coil, and where this rank has it.
struct Owned {
  std::size_t local, in_piece;
};

std::vector<Owned> owned_of(const Driver& driver, std::size_t first, std::size_t count) {
  std::vector<Owned> owned;
  for (std::size_t i = 0; i < count; ++i) {
    const std::int64_t local = driver.local_index(first + i);
    if (local >= 0) owned.push_back({static_cast<std::size_t>(local), i});
  }
  if (!std::ranges::is_sorted(owned, {}, &Owned::local))
    std::ranges::sort(owned, {}, &Owned::local);
  return owned;
}

/// Calls `visit(some of the points, the numbers of the engine's points from the first to the last
/// of those)`, and with `write_back` returns the numbers to the array.
template <class Visit>
void in_stretches(const PointArray& array, std::span<const Owned> owned, bool write_back,
                  const Visit& visit) {
  std::vector<double> numbers;
  while (!owned.empty()) {
    const std::size_t first = owned[0].local;
    const std::size_t count =
        std::ranges::lower_bound(owned, first + piece_points, {}, &Owned::local) - owned.begin();
    numbers.resize((owned[count - 1].local + 1 - first) * array.width);
    array.read(first, numbers);
    for (const Owned& point : owned.first(count)) {
      visit(point.in_piece, &numbers[(point.local - first) * array.width]);
    }
    if (write_back) array.write(first, numbers);
    owned = owned.subspan(count);
  }
}

}  // namespace

Loads::Loads(const Series& steps, std::span<const double> times) {
  for (std::size_t row = 0; row < steps.rows(); ++row) {
    const Balance balance = steps.balance(row);
    const Moment now{times[row > 0 ? row - 1 : 0], times[row], balance.peak_load,
                     static_cast<std::size_t>(balance.peak_point)};
    if (row == 0) initial = now;
    if (now.load > peak.load) peak = now;
    if (now.load > 1 && !first_above) first_above = now;
  }
}

Options Driver::for_case(Options options) const {
  options.losses = run_.losses;
  return options;
}

std::size_t Driver::state_width() const {
  Options one_point = for_case({.backend = Backend::cpu, .threads = 1});
  return engine() != nullptr ? engine()->state_width()
                             : Engine(run_.strands, {{0, 1}}, one_point).state_width();
}

std::optional<PointArray> Driver::array(std::string_view name) {
  std::vector<PointArray> all = kept();
  const auto found = std::ranges::find(all, name, &PointArray::name);
  return found != all.end() ? std::optional(std::move(*found)) : std::nullopt;
}

void Driver::collect(const PointArray& array, const Take& take) const {
  const std::size_t width = array.width;
  for (std::size_t first = 0; first < run_.coil.points(); first += piece_points) {
    const std::size_t count = std::min(piece_points, run_.coil.points() - first);
    std::vector<double> piece;
    std::vector<double> sent;  // each point's place in the piece, then its numbers
    ranks_.together([&] {
      piece.resize(ranks_.leads() ? count * width : 0);
      in_stretches(array, owned_of(*this, first, count), false,
                   [&](std::size_t point, const double* numbers) {
                     if (ranks_.leads()) {
                       std::copy_n(numbers, width, &piece[point * width]);
                     } else {
                       sent.push_back(static_cast<double>(point));
                       sent.insert(sent.end(), numbers, numbers + width);
                     }
                   });
    });
    for (const std::string& bytes : ranks_.gather(to_bytes(sent))) {
      const std::vector<double> got = from_bytes<double>(bytes);
      for (std::size_t i = 0; i < got.size(); i += 1 + width) {
        std::copy_n(&got[i + 1], width, &piece[static_cast<std::size_t>(got[i]) * width]);
      }
    }
    ranks_.on_leader([&] { take(first, piece); });
  }
}

void Driver::distribute(const PointArray& array, const Give& give) const {
  for (std::size_t first = 0; first < run_.coil.points(); first += piece_points) {
    const std::size_t count = std::min(piece_points, run_.coil.points() - first);
    const std::vector<Owned> owned = owned_of(*this, first, count);
    if (owned.empty()) continue;
    std::vector<double> piece(count * array.width);
    give(first, piece);
    in_stretches(array, owned, true, [&](std::size_t point, double* numbers) {
      std::copy_n(&piece[point * array.width], array.width, numbers);
    });
  }
}

void drive(Driver& driver, std::size_t every, std::span<Recorder* const> recorders) {
  while (!driver.finished()) {
    driver.advance(every);
    for (Recorder* recorder : recorders) recorder->record(driver);
  }
}

Snapshots::Snapshots(Driver& driver)
    : parts_{*driver.array("energy"), driver.power()},
      points_(driver.engine() != nullptr ? driver.engine()->points() : 0) {
  if (driver.run().losses.magnetization) parts_.push_back(moment_array(driver.engine()));
  if (auto temperature = driver.array("temperature")) parts_.push_back(std::move(*temperature));
  for (const PointArray& part : parts_) width_ += part.width;
}

void Snapshots::record(Driver& driver) {
  const std::vector<double>& times = driver.run().snapshots;
  if (taken() == times.size() || driver.time() < times[taken()]) return;
  driver.ranks().together([&] {
    std::vector<double>& records = records_.emplace_back(points_ * width_);
    std::size_t column = 0;
    for (const PointArray& part : parts_) {
      for (std::size_t first = 0; first < points_; first += piece_points) {
        std::vector<double> piece(std::min(piece_points, points_ - first) * part.width);
        part.read(first, piece);
        for (std::size_t i = 0; i < piece.size(); ++i) {
          records[(first + i / part.width) * width_ + column + i % part.width] = piece[i];
        }
      }
      column += part.width;
    }
  });
}

PointArray Snapshots::array(std::size_t snapshot) {
  if (snapshot == taken()) records_.emplace_back(points_ * width_);
  return {"snapshot_" + std::to_string(snapshot), "", width_,
          [this, snapshot](std::size_t first, std::span<double> piece) {
            std::copy_n(&records_[snapshot][first * width_], piece.size(), piece.begin());
          },
          [this, snapshot](std::size_t first, std::span<const double> piece) {
            std::ranges::copy(piece, &records_[snapshot][first * width_]);
          }};
}

}  // namespace rohf
