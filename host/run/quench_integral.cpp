#include "host/run/quench_integral.hpp"

#include <cmath>

namespace rohf {

SectionCurrents::SectionCurrents(const Series& steps, const Sections& sections)
    : times_(steps.column("time")) {
  for (const std::string& name : sections.names)
    currents_.push_back(steps.column(sections.size() > 1 ? "current_" + name : "current"));
}

double SectionCurrents::peak() const {
  double peak = 0;
  for (const std::vector<double>& own : currents_) {
    for (const double current : own) peak = std::max(peak, std::abs(current));
  }
  return peak;
}

std::optional<double> SectionCurrents::first_fall() const {
  // A supply's ripple and a solver's tolerance stay within the first, and its rounding within the
  // second.
  const double clearly = 0.01 * peak();
  const double at_all = 1e-9 * peak();
  std::optional<double> first;
  for (const std::vector<double>& own : currents_) {
    std::size_t step = 0;
    for (double highest = 0; step < own.size() && std::abs(own[step]) >= highest - clearly; ++step)
      highest = std::max(highest, std::abs(own[step]));
    if (step == own.size()) continue;
    while (step > 0 && std::abs(own[step - 1]) > std::abs(own[step]) + at_all) --step;
    first = std::min(times_[step], first.value_or(HUGE_VAL));
  }
  return first;
}

double SectionCurrents::integral_until(std::size_t section, double time) const {
  double integral = 0;
  for (std::size_t step = 1; step < times_.size() && times_[step - 1] < time; ++step) {
    const double mean = (currents_[section][step - 1] + currents_[section][step]) / 2;
    integral += (std::min(time, times_[step]) - times_[step - 1]) * mean * mean;
  }
  return integral;
}

}  // namespace rohf
