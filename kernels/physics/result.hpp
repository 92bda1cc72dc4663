#pragma once

/// How the physics hands its results to a launcher: by their rows in the table of quantities.

#include "kernels/math/portability.hpp"
#include "rohf/quantities.hpp"

namespace rohf::kernels {

/// Whether a step gives only what adds up over time, or also what describes its end.
enum class Detail { rates, all };

/// A quantity as a type, so that a launcher can tell at compile time what to do with it.
template <Quantity Which>
struct Named {
  static constexpr Quantity quantity = Which;
  static constexpr int index = static_cast<int>(Which);
  static constexpr int loss = loss_index(Which);  ///< or -1
};

template <Quantity Which>
ROHF_INLINE Named<Which> named() {
  return {};
}

template <int Kind>
inline constexpr Quantity loss_at = loss_kinds[Kind];

/// The first so many kinds of a Ledger are those of a point without magnetisation, and with it.
inline constexpr int transport_kinds = losses_up_to(Mechanism::transport);
inline constexpr int point_kinds = losses_up_to(Mechanism::magnetization);

}  // namespace rohf::kernels
