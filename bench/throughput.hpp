#pragma once

/// `rohf bench`.

#include <functional>
#include <optional>

#include "bench/contestant.hpp"

namespace rohf::bench {

/// What the user has fixed. With neither points nor cells, all that is open is swept.
struct Request {
  Options options;
  bool precision_given = false;
  std::vector<std::string> workloads{Workload::names.begin(), Workload::names.end() - 1};
  std::vector<std::size_t> points;
  std::vector<int> cells;
  std::size_t members = 0;                            ///< above 0, only a study of so many is timed
  std::size_t steps = 0;                              ///< 0: enough for a steady time
  std::size_t triad_elements = std::size_t{1} << 25;  ///< 768 MiB in all, well past the caches
};

struct Rate {
  double median = 0;
  double spread = 0;  ///< from the slowest to the fastest run, over the median
};

struct Measurement {
  Setup setup;
  Rate rate;         ///< point-steps a second
  double triad = 0;  ///< bytes a second, from the runs between this one's
  double plain = 0;  ///< the baseline's point-steps a second, likewise
  double error = 0;  ///< against the baseline

  [[nodiscard]] double bytes_per_second() const {
    return rate.median * setup.bytes_per_point_step();
  }
};

/// Tells `report` of each measurement as it is made. Throws if a result is wrong.
std::vector<Measurement> measure(const Request& request,
                                 const std::function<void(const Measurement&)>& report);

std::string table_header();
std::string table_row(const Measurement& measurement);
std::string to_json(const std::vector<Measurement>& measurements);

}  // namespace rohf::bench
