#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

namespace rohf {

/// Named numbers that a snapshot or a checkpoint must keep, other than those of the points.
struct Carried {
  std::string name;
  std::variant<double*, std::vector<double>*> place;
  bool grows = false;  ///< whether their count may differ from one time to another
  /// Whether a file of the same version may be older than they, or the last of them. Those then
  /// start from 0.
  bool may_lack = false;

  [[nodiscard]] std::span<double> values() const {
    const auto* one = std::get_if<double*>(&place);
    return one != nullptr ? std::span(*one, 1) : std::span(*std::get<1>(place));
  }
  /// As many as there are, unless they grow.
  void assign(std::span<const double> numbers) const {
    if (grows) std::get<1>(place)->resize(numbers.size());
    std::copy(numbers.begin(), numbers.end(), values().begin());
  }
};

/// Adds some, with their names in a group.
inline void carry(std::vector<Carried>& all, const std::string& group, std::vector<Carried> more) {
  for (Carried& own : more) {
    own.name = group + "/" + own.name;
    all.push_back(std::move(own));
  }
}

}  // namespace rohf
