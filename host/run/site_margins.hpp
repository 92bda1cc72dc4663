#pragma once

#include <vector>

namespace rohf {

struct Results;

/// A run's margins as designers quote them, for each site in its warmest slice. They hold where the
/// run comes closest to Ic, or at the start of a discharge. Empty if the run has none.
struct SiteMargins {
  /// 1 - I over the current at which the site reaches Ic, were all circuits to rise in proportion.
  std::vector<double> load_line;
  std::vector<double> temperature;  ///< K, by which it may warm at its current and field
  double current = 0;               ///< A, the largest of any circuit then

  static SiteMargins of(const Results& results);
};

}  // namespace rohf
