#pragma once

#include "host/coil/coil.hpp"
#include "host/formats/reading.hpp"
#include "host/formats/yaml.hpp"
#include "rohf/options.hpp"
#include "rohf/strand.hpp"

namespace rohf {

/// What the key `adjust` changes in one block.
class Adjustment {
public:
  /// For each block of a coil. A later entry wins.
  static std::vector<Adjustment> of_blocks(const Yaml& case_file, const Coil& coil);

  /// To follow the name of a strand that it changes; otherwise empty.
  [[nodiscard]] std::string strand_suffix() const;
  /// Of a strand that is whole, except that no other law has been put into its magnetisation.
  void apply(Strand& strand) const;
  /// Gives the block a cable of its own, if it changes that.
  void apply(Coil& coil, std::size_t block) const;
  /// Warns of a change that these losses cannot feel.
  void judge(const Losses& losses, Notes& notes) const;

private:
  /// A number, and where it stands.
  struct Given {
    Yaml place;
    double value;
  };
  static void change_rrr(const Given& rrr, Strand& strand);

  std::optional<Given> rrr_, critical_current_factor_, resistivity_factor_;
  std::optional<Given> crossing_resistance_, adjacent_resistance_;
};

}  // namespace rohf
