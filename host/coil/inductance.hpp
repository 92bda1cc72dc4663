#pragma once

#include "host/run/case.hpp"

namespace rohf {

/// One value for each section of a discharging coil: section 1 is what a CLIQ unit lies across, and
/// section 0 the rest. Without a unit, section 1 has no turns, and the same current.
using BySection = std::array<double, 2>;

/// A discharging coil's flux and field against the currents of its sections.
class Inductance {
public:
  explicit Inductance(const Case& run);

  [[nodiscard]] std::size_t section_of(std::size_t turn) const { return sections_[turn]; }
  /// H, of the whole coil in air.
  [[nodiscard]] double in_air() const { return total_; }
  /// Wb, with the iron's.
  [[nodiscard]] BySection flux(const BySection& currents) const;
  /// The derivative of that, as [of the flux][by the current].
  [[nodiscard]] std::array<BySection, 2> slope(const BySection& currents) const;
  /// J.
  [[nodiscard]] double energy(const BySection& currents) const;
  /// H in air, from each section to a turn.
  [[nodiscard]] const BySection& to_turn(std::size_t turn) const { return to_turns_[turn]; }

  /// The field is a weighted sum of these: the coil's own terms, at the effective current, and with
  /// a CLIQ unit the field in air that its current makes at a fixed effective current.
  [[nodiscard]] const std::vector<FieldTerm>& terms() const { return terms_; }
  /// The weights of the field, of its slope by the effective current, and of that by the unit's.
  [[nodiscard]] std::array<std::vector<double>, 3> weights(const BySection& currents) const;
  /// Each section's flux, from those through the two slopes.
  [[nodiscard]] BySection shared(double common, double differential) const {
    return {shares_[0] * common - differential, shares_[1] * common + differential};
  }

  /// How much of the maps' field neither the strands in air nor their self-field explain.
  [[nodiscard]] double unexplained_field() const { return unexplained_; }

private:
  [[nodiscard]] double effective(const BySection& currents) const {
    return shares_[0] * currents[0] + shares_[1] * currents[1];
  }
  /// The integral of (factor - 1) i^power from 0 to |I|.
  [[nodiscard]] double iron_integral(double current, int power) const;

  const Coil& coil_;
  Waveform factor_;
  std::vector<std::size_t> sections_;
  std::vector<BySection> to_turns_;
  std::array<BySection, 2> air_{};
  double total_ = 0;
  BySection shares_{};
  std::vector<FieldTerm> terms_;
  double unexplained_ = 0;
};

}  // namespace rohf
