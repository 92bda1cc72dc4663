#pragma once

#include "host/fit/references.hpp"
#include "rohf/strand.hpp"

namespace rohf {

/// How far a chain is from one reference, as fractions.
struct RunError {
  double flux = 0;  ///< mean |flux - reference| over mean |reference|, in the first cycle
  std::optional<double> loss;  ///< of the loss in the last cycle, with its sign
};

/// Measures chains against references, with the kernels' own step.
class Misfit {
public:
  /// `constants` gives the memory rule and the Joule loss.
  Misfit(const std::vector<Reference>& runs, const Strand& constants);

  [[nodiscard]] bool has_loss() const { return runs_with_loss_ > 0; }
  [[nodiscard]] std::vector<RunError> errors(const std::vector<Cell>& cells) const;

  /// The mean flux error plus `loss_weight` times the mean loss error. Each |x| is rounded off to
  /// sqrt(x^2 + smoothing^2). `gradient` gets the exact derivative by each member of each cell.
  double objective(const std::vector<Cell>& cells, double loss_weight, double smoothing,
                   std::vector<Cell>& gradient) const;

private:
  struct Target {
    const Reference* run;
    std::vector<double> weights;  ///< of the samples of the first cycle; they add up to 1
    double mean_flux = 0;
    double loss = 0, joule = 0;  ///< J/m in the last cycle; `loss` is 0 if unknown
  };
  struct Measure;

  template <MemoryRule Rule>
  [[nodiscard]] static Measure measure(const Target& target, const std::vector<Cell>& cells,
                                       double smoothing, bool with_loss);
  [[nodiscard]] Measure measure(const Target& target, const std::vector<Cell>& cells,
                                double smoothing, bool with_loss) const;

  MemoryRule memory_;
  std::vector<Target> targets_;
  int runs_with_loss_ = 0;
};

/// A reference's current, as a drive for one point in no field at the base temperature.
struct Waveform;
Waveform drive_of(const Reference& run, const Strand& strand);

}  // namespace rohf
