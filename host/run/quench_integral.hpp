#pragma once

#include <optional>

#include "host/coil/magnet_plan.hpp"
#include "host/magnet/series.hpp"

namespace rohf {

/// The currents of a magnet's sections at the end of each of its steps.
class SectionCurrents {
public:
  SectionCurrents(const Series& steps, const Sections& sections);

  /// A, the largest of any section.
  [[nodiscard]] double peak() const;
  /// When a current first starts to fall, s.
  [[nodiscard]] std::optional<double> first_fall() const;
  /// The integral of a section's squared current from the start until a time, A2 s.
  [[nodiscard]] double integral_until(std::size_t section, double time) const;

private:
  std::vector<double> times_;
  std::vector<std::vector<double>> currents_;  ///< [section][step]
};

}  // namespace rohf
