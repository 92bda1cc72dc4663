#pragma once

#include "host/base/ranks.hpp"
#include "host/coil/inductance.hpp"
#include "host/field/relaxation.hpp"
#include "host/magnet/cable_losses.hpp"
#include "host/magnet/metal_currents.hpp"
#include "host/magnet/turn_layout.hpp"

namespace rohf {

/// Finds the field that the strands' moments, the cables' loops and the metal make on one another,
/// at the end of a step. It is the same in every slice, and comes from their mean.
///
/// Its unknowns are what each source feels from the others: first the pieces, then the two parts of
/// each cable's loops, and then the metal's modes. The last two are linear, and are stepped here.
/// The strands are guessed from their last step, and then tried by the caller until that holds.
class FieldStage {
public:
  using Currents = std::span<const double>;

  /// `cables` and `harmonics` may be null. With screening, the loops get their times from here.
  FieldStage(const MagnetPlan& plan, const Sections& sections, const Inductance& inductance,
             const Ranks& ranks, CableLosses* cables, const Harmonics* harmonics);

  [[nodiscard]] PieceFields::Setup setup(const TurnLayout& layout) const;
  /// `device` is null on all ranks but the first.
  void attach(PieceFields* device);

  void reset();
  /// Starts a step, and guesses at its field.
  void begin(double dt, Currents start, Currents end);
  /// Takes the strands' answer to that. Returns how far the field is from theirs, over what it may
  /// be.
  [[nodiscard]] double judge();
  /// Guesses again from that answer, unless it was near enough.
  void correct();
  /// Adds what the currents of the sections have to do with all this.
  void complete(Currents currents, CoilResponse& response);
  void commit();

  [[nodiscard]] MetalCurrents& metal() { return metal_; }
  [[nodiscard]] const MetalCurrents& metal() const { return metal_; }
  [[nodiscard]] std::vector<Carried> carried();

private:
  using Numbers = std::vector<double>;
  /// The part of a source of the map that an unknown makes.
  struct Share {
    std::size_t unknown, source;
    double weight;
  };
  struct State {
    Numbers felt, applied,
        answer;  ///< from the others, from the sections' currents, and the sources
    Numbers felt_rate, applied_rate, answer_rate;
    Stiffness stiffness;
    Numbers slopes;  ///< of `felt`, as [section][unknown]
    /// What is left of the residual. That of the initial state stays. Any later one is made up for
    /// over the `patience` (s), since a far shorter step would see it as a jump of the field.
    Numbers offset, arrears;
    double patience = 0;
  };

  void share_out_cables();
  /// G of relaxation.hpp.
  [[nodiscard]] Numbers product(std::span<const double> answer) const;
  [[nodiscard]] Numbers from_leader(const std::function<Numbers()>& find) const;
  /// Of some weights of the field's terms, and some currents of the sections.
  [[nodiscard]] Numbers applied_by(std::span<const double> weights, Currents currents) const;
  void find_residual();
  void step_linear_sources();
  /// Moves the field by a share of Newton's step, and hands it to the device.
  void improve(double share);
  /// How far each unknown's field has come in this step, or what counts as that at least.
  [[nodiscard]] Numbers progress() const;

  const MagnetPlan& plan_;
  const Inductance& inductance_;
  const Ranks& ranks_;
  CableLosses* cables_;
  FieldMap map_;
  MetalCurrents metal_;
  PieceFields* device_ = nullptr;
  std::size_t first_cable_, first_mode_, size_;
  std::vector<Share> shares_;
  Numbers own_;                    ///< what the map has of each unknown on itself, and G has not
  std::vector<Numbers> of_terms_;  ///< what each term of the field applies
  Numbers strand_areas_;           ///< of each piece, over mu0

  State committed_, tried_;
  double dt_ = 0, last_miss_ = 0, damping_ = 1;
  Numbers weights_, residual_;
};

}  // namespace rohf
