#include "host/fit/fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/range.hpp"
#include "host/base/text.hpp"
#include "host/fit/search.hpp"
#include "kernels/physics/model.hpp"

namespace rohf {
namespace {

void require_determined(const std::vector<Reference>& runs, const FitOptions& options) {
  std::size_t samples = 0;
  double lowest = HUGE_VAL;
  double highest = 0;
  for (const Reference& run : runs) {
    samples += run.first_cycle_end;
    lowest = std::min(lowest, run.frequency);
    highest = std::max(highest, run.frequency);
  }
  if (!options.rate_independent && highest < 1.5 * lowest) {
    throw InputError(
        fmt::format("the references have one frequency, {:.3g} Hz, which cannot tell time "
                    "constants from friction: "
                    "add a run at another frequency, or fit with --rate-independent",
                    lowest));
  }
  const std::size_t needed =
      std::size_t{3} * (options.rate_independent ? 2 : 3) * options.most_cells;
  if (samples < needed) {
    throw InputError(
        fmt::format("too few samples: the first cycles have {}, and {} cells need {}; add samples "
                    "or runs, or fit fewer cells",
                    samples, options.most_cells, needed));
  }
}

Strand constants_of(const ReferenceSet& references, const FitOptions& options,
                    std::vector<std::string>& warnings) {
  const double largest = largest_current(references.runs);
  const bool from_folder = !options.like && references.constants;
  Strand strand = options.like.value_or(references.constants.value_or(options.fallback));
  if (!options.like && !from_folder) {
    strand.diameter = 0;
    strand.magnetization = {};
    warnings.emplace_back(
        "A fit cannot know the n-value, the matrix, the self-field or the critical surface. They "
        "are nbti-54's: name a strand with --like, or edit the file.");
  }
  strand.memory = options.memory;
  strand.critical_current = options.critical_current.value_or(
      references.constants ? references.constants->critical_current : largest);
  check(strand);
  if (largest < 0.95 * strand.critical_current) {
    warnings.push_back(
        fmt::format("The references reach {:.0f} % of the critical current, and the chain knows "
                    "nothing beyond.",
                    100 * largest / strand.critical_current));
  }
  return strand;
}

ErrorSummary summarize(const std::vector<RunError>& errors) {
  ErrorSummary summary;
  const auto with_loss = std::count_if(
      errors.begin(), errors.end(), [](const RunError& error) { return error.loss.has_value(); });
  for (const RunError& error : errors) {
    summary.mean_flux += error.flux / static_cast<double>(errors.size());
    summary.worst_flux = std::max(summary.worst_flux, error.flux);
    if (!error.loss) continue;
    summary.mean_loss =
        summary.mean_loss.value_or(0) + std::abs(*error.loss) / static_cast<double>(with_loss);
    summary.worst_loss = std::max(summary.worst_loss.value_or(0), std::abs(*error.loss));
  }
  return summary;
}

/// The middle one of the runs' amplitudes or frequencies, if there is one on either side of it.
std::optional<double> middle_level(const std::vector<Reference>& runs,
                                   double Reference::*quantity) {
  std::vector<double> levels(runs.size());
  std::ranges::transform(runs, levels.begin(), quantity);
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end(),
                           [](double low, double high) { return high < 1.05 * low; }),
               levels.end());
  return levels.size() > 2 ? std::optional(levels[levels.size() / 2]) : std::nullopt;
}

/// Fits again without the runs at the middle amplitude and at the middle frequency, and tries that
/// chain on them.
std::optional<ErrorSummary> leave_runs_out(const Fit& fit, const SearchOptions& options) {
  const std::optional<double> amplitude = middle_level(fit.runs, &Reference::amplitude);
  const std::optional<double> frequency = middle_level(fit.runs, &Reference::frequency);
  const auto is_at = [](std::optional<double> level, double value) {
    return level && value >= *level && value < 1.05 * *level;
  };
  std::vector<Reference> kept;
  std::vector<Reference> left;
  for (const Reference& run : fit.runs)
    (is_at(amplitude, run.amplitude) || is_at(frequency, run.frequency) ? left : kept)
        .push_back(run);
  if (left.empty() || kept.size() < 2) return std::nullopt;
  return summarize(
      Misfit(left, fit.strand).errors(search_chain(kept, Misfit(kept, fit.strand), options)));
}

void judge_gaps(Fit& fit) {
  const FittedChain& chain = fit.sweep[fit.chosen];
  const std::optional<ErrorSummary>& other = chain.unseen ? chain.unseen : fit.left_out;
  if (!other) return;
  const auto error = [](const ErrorSummary& summary) {
    return std::max(summary.mean_flux, summary.mean_loss.value_or(0));
  };
  if (error(*other) < std::max(0.08, 1.5 * error(chain.summary))) return;
  fit.warnings.push_back(
      fmt::format("The chain is {:.2g} % off at the runs, but may be about {:.0f} % off between "
                  "them, as it was on runs that it was not "
                  "fitted to. Add runs at amplitudes and frequencies between those that you have.",
                  100 * error(chain.summary), 100 * error(*other)));
}

/// A fit ends somewhere whatever it is given, so say when that is not where a strand's would.
void judge(Fit& fit) {
  const ErrorSummary& summary = fit.sweep[fit.chosen].summary;
  if (summary.mean_flux > 0.15 || summary.mean_loss.value_or(0) > 0.3) {
    fit.warnings.push_back(fmt::format(
        "The fit failed: it is {:.0f} % off in the flux{}. Check that the flux is in Wb/m and "
        "starts "
        "from a virgin strand, and the power in W/m; then try more cells.",
        100 * summary.mean_flux,
        summary.mean_loss ? fmt::format(" and {:.0f} % in the loss", 100 * *summary.mean_loss)
                          : ""));
  }
  // A round wire's flux is from a half to once L0 I, and a strand's is seldom far from that.
  const Reference& largest = *std::ranges::max_element(fit.runs, {}, &Reference::amplitude);
  const double flux =
      std::abs(std::ranges::max(largest.flux, {}, [](double x) { return std::abs(x); }));
  const double against_wire = flux / (kernels::base_inductance * largest.amplitude);
  if (against_wire > 20 || against_wire < 0.01) {
    fit.warnings.push_back(fmt::format(
        "The flux is {:.3g} times what a round wire holds at that current: is it in Wb/m? Write "
        "another unit in the header, as 'flux [mWb/m]'.",
        against_wire));
  }
  const auto warn_of = [&](const auto& is_amiss, std::string_view what) {
    const auto run = std::ranges::find_if(fit.runs, is_amiss);
    if (run != fit.runs.end()) fit.warnings.push_back(fmt::format("{}: {}", run->name, what));
  };
  warn_of(
      [](const Reference& run) {
        return !run.power.empty() && std::reduce(run.power.begin(), run.power.end()) < 0;
      },
      "its power is negative, so its loss is not fitted. Give the power as a loss, above 0.");
  warn_of(
      [](const Reference& run) {
        const auto [lowest, highest] = std::ranges::minmax(run.flux);
        return std::abs(run.current[0]) < 1e-3 * run.amplitude &&
               std::abs(run.flux[0]) > 0.02 * (highest - lowest);
      },
      "its flux is not 0 at the start, where the current is. Subtract the offset, or start from a "
      "virgin strand.");
}

}  // namespace

Fit fit_strand(ReferenceSet references, const FitOptions& options) {
  Range{1, max_cells}.require("the number of cells", options.most_cells);
  Range{1, static_cast<double>(options.most_cells)}.require("the fewest cells",
                                                            options.fewest_cells);
  require_determined(references.runs, options);
  Fit fit;
  fit.strand = constants_of(references, options, fit.warnings);
  fit.runs = std::move(references.runs);

  const Misfit misfit(fit.runs, fit.strand);
  const double loss_weight = options.weighs_loss && misfit.has_loss() ? 0.5 : 0;
  const Misfit unseen(references.unseen, fit.strand);
  std::vector<double> scores;
  for (int count = options.fewest_cells; count <= options.most_cells; ++count) {
    FittedChain& chain = fit.sweep.emplace_back();
    chain.cells = search_chain(fit.runs, misfit,
                               {count, fit.strand.critical_current, options.rate_independent,
                                loss_weight, options.threads});
    chain.errors = misfit.errors(chain.cells);
    chain.summary = summarize(chain.errors);
    if (!references.unseen.empty()) chain.unseen = summarize(unseen.errors(chain.cells));
    scores.push_back(chain.summary.mean_flux + loss_weight * chain.summary.mean_loss.value_or(0));
  }
  const double best = *std::min_element(scores.begin(), scores.end());
  while (scores[fit.chosen] > 1.05 * best) ++fit.chosen;
  fit.strand.cells = fit.sweep[fit.chosen].cells;
  check(fit.strand);
  if (references.unseen.empty()) {
    fit.left_out =
        leave_runs_out(fit, {static_cast<int>(fit.strand.cells.size()), fit.strand.critical_current,
                             options.rate_independent, loss_weight, options.threads});
  }
  judge(fit);
  judge_gaps(fit);
  return fit;
}

void parse_cell_counts(std::string_view text, FitOptions& options) {
  const std::size_t colon = text.find(':');
  const double fewest = parse_number(text.substr(0, colon)).value_or(0);
  const double most =
      parse_number(text.substr(colon + 1)).value_or(0);  // all of it, if there is no colon
  if (!(fewest >= 1 && fewest <= most && most <= max_cells) || fewest != std::floor(fewest) ||
      most != std::floor(most)) {
    throw InputError(
        fmt::format("the cells are {}, but must be a number from 1 to {}, or a range such as 3:15",
                    cite(text), max_cells));
  }
  options.fewest_cells = static_cast<int>(fewest);
  options.most_cells = static_cast<int>(most);
}

}  // namespace rohf
