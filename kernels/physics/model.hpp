#pragma once

/// A strand's constants as the kernels use them: plain data that fits in a kernel's parameters.
/// Every logarithm is base 2.

#include <cmath>
#include <numbers>

#include "kernels/math/portability.hpp"
#include "rohf/strand.hpp"

namespace rohf::kernels {

inline constexpr double mu0 = 4e-7 * std::numbers::pi;   ///< H/m
inline constexpr double base_inductance = 1e-7;          ///< L0 = mu0/(4 pi), H/m
inline constexpr double critical_electric_field = 1e-4;  ///< Ec, V/m

enum class Law { bottura, summers, bordini, cudi, table, constant };

/// The part of a critical-surface law that depends on the temperature alone.
template <class Real>
struct Thermal {
  Real scale;        ///< of Jc; under Bottura's law its logarithm
  Real upper_field;  ///< Bc2(T), T
  Real temperature;  ///< K
};

template <class T>
struct Surface {
  Law law;
  T norm, log_norm;  ///< make Jc 1 at the self-field and the base temperature
  T critical_temperature, per_critical_temperature;
  T upper_critical_field;
  T field_exponent;        ///< of B
  T margin_exponent;       ///< of Bc2 - B
  T temperature_exponent;  ///< of the law's own function of T
  T intercept, slope;      ///< C1 and C2 of the CUDI fit
  int fields, temperatures;
  const T* table;  ///< the model's; a law's fields, temperatures and values come first
};

template <class T>
struct Conduction {
  bool enabled;
  bool copper;
  T n_value;
  int whole_power;         ///< n - 1 if that is a whole number, else -1
  T critical_resistance;   ///< Ec/Ic0
  T sharing_onset;         ///< the filaments' resistance from which the matrix matters
  T residual_resistivity;  ///< Ohm m, if copper
  T matrix_factor;         ///< 1/area if copper, else Rm
};

template <class T>
struct Chain {
  int cells;
  MemoryRule memory;
  T coercivity[max_cells];  ///< xi, A
  T inductance[max_cells];  ///< L0 beta, H/m

  /// Numbers of state a point.
  [[nodiscard]] ROHF_INLINE int rows() const {
    return memory == MemoryRule::lumped ? 2 * cells : cells;
  }
};

/// A MagnetizationCell. It has only numbers of T, so that a device keeps it in a table of those.
template <class T>
struct FieldCell {
  T weight, coercivity;
  T saturation, least_saturation;  ///< chi f_chi is saturation f_chi + least_saturation
  T coupling_time, per_coupling_time, matrix_time;
  T new_times;  ///< 0 if the cell before it has the same two times

  static constexpr T never_saturates = T(1e30);
};

/// How f_kappa and f_chi come about.
enum class Scaling { none, datasheet, tabulated };

template <class T>
struct Scale {
  T square;   ///< of b_kappa or b_chi, from a datasheet
  T norm;     ///< 1 over the relative Jc there
  int knots;  ///< of a table
  int table;  ///< where its fields, then its values, are in the model's table
};

template <class T>
struct FieldChain {
  int cells;  ///< 0 if the strand is not magnetised
  int table;  ///< where the FieldCells are in the model's table
  Scaling scaling;
  Scale<T> friction, saturation;
  bool copper_pace;
  T base_resistivity;  ///< rho_Cu(T0, 0), Ohm m
  T area_per_mu0;
  /// Strands that fill a share f of a smeared coil have (1 - f) h + (1 + f) b = 2 B. These are
  /// (1 - f)/(1 + f) and its inverse: 1 for a lone strand.
  T openness = 1, crowding = 1;
  T plain_step =
      T(2.0 / 3);            ///< 2/(1 + 2 openness), with which the root's iteration contracts most
  int most_iterations = 48;  ///< enough of those for every digit

  /// Numbers of state a point: vectors for the applied field and for each cell.
  [[nodiscard]] ROHF_INLINE int rows() const { return cells > 0 ? 2 + 2 * cells : 0; }
};

template <class T>
struct Model {
  T self_field;               ///< b0, T; 0 if the applied field holds it
  bool self_field_follows;    ///< the current
  bool friction_is_relative;  ///< to Jc in that self-field, and not in b0
  T per_critical_current;     ///< 1/Ic0
  Thermal<T> base;            ///< at T0
  Surface<T> surface;
  Conduction<T> conduction;
  FieldChain<T> magnetization;
  Chain<T> chain;

  /// Numbers of state a point: the chain's, then the magnetisation's.
  [[nodiscard]] ROHF_INLINE int rows() const { return chain.rows() + magnetization.rows(); }
  [[nodiscard]] ROHF_INLINE const FieldCell<T>* field_cells() const {
    return reinterpret_cast<const FieldCell<T>*>(surface.table + magnetization.table);
  }
};

/// A real ramp leaves the cells short of slipping. By the power law, its field of about 4e-8 V/m
/// uses only this share of their friction, (E/Ec)^(1/n).
template <class T>
double creep_share(const Model<T>& model) {
  constexpr double ramp_field = 4e-8;  // V/m
  return std::pow(ramp_field / critical_electric_field, 1.0 / model.conduction.n_value);
}

/// The model that reaches that state.
template <class T>
Model<T> after_creep(Model<T> model) {
  const double share = creep_share(model);
  for (int k = 0; k < model.chain.cells; ++k) model.chain.coercivity[k] *= T(share);
  return model;
}

/// What depends on a step's length but not on the point, worked out once on the host.
template <class T>
class Pace {
public:
  static constexpr int capacity = 2 + 2 * max_cells;
  ROHF_INLINE static int size(int cells) { return 2 + 2 * cells; }

  ROHF_INLINE explicit Pace(const T* numbers) : numbers_(numbers) {}
  [[nodiscard]] ROHF_INLINE T dt() const { return numbers_[0]; }
  [[nodiscard]] ROHF_INLINE T per_dt() const { return numbers_[1]; }
  /// dt/(dt + eta) and eta/(dt + eta).
  [[nodiscard]] ROHF_INLINE T relaxation(int cell) const { return numbers_[2 + 2 * cell]; }
  [[nodiscard]] ROHF_INLINE T lag(int cell) const { return numbers_[3 + 2 * cell]; }

  /// dt = 0 stands for the slow ramp to the initial state: every cell relaxes fully, and the step
  /// has neither rates nor a duration.
  static void fill(T* numbers, double dt, const std::vector<double>& time_constants) {
    const bool initial = dt == 0;
    *numbers++ = T(dt);
    *numbers++ = T(initial ? 0 : 1 / dt);
    for (const double time_constant : time_constants) {
      *numbers++ = T(initial ? 1 : dt / (dt + time_constant));
      *numbers++ = T(initial ? 0 : time_constant / (dt + time_constant));
    }
  }

private:
  const T* numbers_;
};

}  // namespace rohf::kernels
