#include "host/fit/search.hpp"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "host/base/parallel.hpp"
#include "host/base/range.hpp"
#include "kernels/physics/model.hpp"

namespace rohf {
namespace {

const Reference& slowest_largest_rise(const std::vector<Reference>& runs) {
  const auto rise = [](const Reference& run) {
    return run.rise_end > 0 ? std::abs(run.current[run.rise_end]) : 0;
  };
  const Reference* best = &*std::max_element(
      runs.begin(), runs.end(), [&](const auto& a, const auto& b) { return rise(a) < rise(b); });
  const double largest = rise(*best);
  if (largest == 0) {
    throw InputError(
        "no reference rises from zero current: add a slow run that starts from a virgin strand at "
        "0 A");
  }
  for (const Reference& run : runs) {
    if (rise(run) >= 0.95 * largest && run.frequency < best->frequency) best = &run;
  }
  return *best;
}

/// The flux at which the first rise passes a current.
double flux_on_rise(const Reference& run, double current) {
  double last_current = 0;
  double last_flux = 0;
  const double sign = std::copysign(1.0, run.current[run.rise_end]);
  for (std::size_t i = 0; i <= run.rise_end; ++i) {
    const double now = sign * run.current[i];
    if (now <= last_current) continue;
    if (now >= current) {
      return std::lerp(last_flux, sign * run.flux[i],
                       (current - last_current) / (now - last_current));
    }
    last_current = now;
    last_flux = sign * run.flux[i];
  }
  return last_flux;
}

/// The paper's step 2, with the coercivities spaced as (k/M)^spacing.
std::vector<Cell> chain_of_rise(const Reference& run, const SearchOptions& options, double spacing,
                                double time_constant) {
  const double largest = std::abs(run.current[run.rise_end]);
  const auto knot = [&](int k) {
    return k == options.cells ? largest
                              : std::min(largest, options.critical_current) *
                                    std::pow(static_cast<double>(k) / options.cells, spacing);
  };
  std::vector<Cell> cells;
  double sum = 0;
  for (int k = 0; k < options.cells; ++k) {
    const double slope = (flux_on_rise(run, knot(k + 1)) - flux_on_rise(run, knot(k))) /
                         (kernels::base_inductance * (knot(k + 1) - knot(k)));
    cells.push_back(
        {knot(k), std::clamp(slope - sum, 0.0, 1e3), options.rate_independent ? 0 : time_constant});
    sum += cells.back().weight;
  }
  return cells;
}

/// Gives up the cell that holds the least flux, to split the one that holds the `rank`-th most into
/// a quicker and a slower one. A descent cannot do that: it leaves a cell of no weight where it is.
std::vector<Cell> reseeded(std::vector<Cell> cells, std::size_t rank, double current) {
  const auto flux = [&](const Cell& cell) {
    return cell.weight * (current - cell.coercivity) * (current - cell.coercivity);
  };
  std::stable_sort(cells.begin(), cells.end(),
                   [&](const Cell& a, const Cell& b) { return flux(a) > flux(b); });
  if (cells.size() < 2) return cells;
  Cell& parent = cells[rank % (cells.size() - 1)];
  cells.back() = {std::lerp(parent.coercivity, current, 0.08), 0.25 * parent.weight,
                  5 * parent.time_constant};
  parent.weight *= 0.8;
  return cells;
}

/// One run of L-BFGS. A parameter is `unit` sinh(x): linear near its bound 0 and logarithmic far
/// from it, since weights and time constants spread over decades.
class Descent {
public:
  Descent(const Misfit& misfit, const SearchOptions& options, const Cell& unit, const Cell& highest)
      : misfit_(misfit),
        members_(options.rate_independent ? 2 : 3),
        unit_(unit),
        highest_(highest) {}

  /// Returns the objective at the best cells that it met, which it leaves in `cells`.
  double improve(std::vector<Cell>& cells, double loss_weight, double smoothing, int evaluations) {
    loss_weight_ = loss_weight;
    smoothing_ = smoothing;
    best_cells_ = cells;
    best_ = HUGE_VAL;
    std::vector<double> x;
    std::vector<double> upper;
    for (const Cell& cell : cells) {
      for (int m = 0; m < members_; ++m) {
        upper.push_back(std::asinh(highest_.*members[m] / unit_.*members[m]));
        x.push_back(std::min(std::asinh(cell.*members[m] / unit_.*members[m]), upper.back()));
      }
    }
    const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver(
        nlopt_create(NLOPT_LD_LBFGS, x.size()), nlopt_destroy);
    if (!solver) throw Error("NLopt cannot make its L-BFGS solver");
    nlopt_set_lower_bounds1(solver.get(), 0);
    nlopt_set_upper_bounds(solver.get(), upper.data());
    nlopt_set_vector_storage(solver.get(), 30);
    nlopt_set_ftol_rel(solver.get(), 1e-7);
    nlopt_set_maxeval(solver.get(), evaluations);
    nlopt_set_min_objective(
        solver.get(),
        [](unsigned, const double* at, double* slope, void* self) {
          return static_cast<Descent*>(self)->evaluate(at, slope);
        },
        this);
    // A line search that fails on a kink of the objective ends the descent like any other stop.
    double reached = 0;
    const nlopt_result status = nlopt_optimize(solver.get(), x.data(), &reached);
    if (status == NLOPT_INVALID_ARGS || status == NLOPT_OUT_OF_MEMORY) {
      throw Error(fmt::format("NLopt failed with status {}", static_cast<int>(status)));
    }
    cells = best_cells_;
    return best_;
  }

private:
  static constexpr std::array members{&Cell::coercivity, &Cell::weight, &Cell::time_constant};

  double evaluate(const double* x, double* slope) {
    std::vector<Cell> cells(best_cells_.size());
    for (std::size_t i = 0; i < cells.size() * members_; ++i) {
      cells[i / members_].*members[i % members_] =
          unit_.*members[i % members_] * std::sinh(std::max(x[i], 0.0));
    }
    std::vector<Cell> gradient;
    const double value = misfit_.objective(cells, loss_weight_, smoothing_, gradient);
    for (std::size_t i = 0; slope != nullptr && i < cells.size() * members_; ++i) {
      slope[i] = gradient[i / members_].*members[i % members_] * unit_.*members[i % members_] *
                 std::cosh(x[i]);
    }
    if (value < best_) {
      best_ = value;
      best_cells_ = std::move(cells);
    }
    return value;
  }

  const Misfit& misfit_;
  int members_;
  Cell unit_, highest_;
  double loss_weight_ = 0, smoothing_ = 0;
  double best_ = 0;
  std::vector<Cell> best_cells_;
};

}  // namespace

std::vector<Cell> first_guess(const std::vector<Reference>& runs, const SearchOptions& options) {
  return chain_of_rise(slowest_largest_rise(runs), options, 1, 1e-7);
}

std::vector<Cell> search_chain(const std::vector<Reference>& runs, const Misfit& misfit,
                               const SearchOptions& options) {
  const auto [slowest, fastest] =
      std::minmax_element(runs.begin(), runs.end(),
                          [](const auto& a, const auto& b) { return a.frequency < b.frequency; });
  const double shortest = 1 / (2 * std::numbers::pi * fastest->frequency);
  const double current = largest_current(runs);
  const Cell unit{current / 4, 0.05, shortest / 5};
  const Cell highest{current, 1e3, 10 / slowest->frequency};

  struct Start {
    std::vector<Cell> cells;
    double objective = 0;
  };
  std::vector<Start> starts{{first_guess(runs, options)}};
  for (const auto& [spacing, time_constant] : {std::pair{1.0, 1.0},
                                               {1.5, 0.3},
                                               {1.5, 3.0},
                                               {0.8, 0.3},
                                               {2.0, 1.0},
                                               {1.2, 0.5},
                                               {2.0, 0.3}}) {
    starts.push_back(
        {chain_of_rise(slowest_largest_rise(runs), options, spacing, time_constant * shortest)});
  }
  const auto descend = [&](std::size_t kept, double loss_weight, double smoothing,
                           int evaluations) {
    for_each_in_parallel(starts.size(), options.threads, [&](std::size_t s) {
      starts[s].objective = Descent(misfit, options, unit, highest)
                                .improve(starts[s].cells, loss_weight, smoothing, evaluations);
    });
    std::stable_sort(starts.begin(), starts.end(),
                     [](const Start& a, const Start& b) { return a.objective < b.objective; });
    starts.resize(kept);
  };
  // The flux comes first: far from the fit the errors of the loss are large, and lead to poor
  // minima.
  descend(2, 0, 1e-2, 110);
  for (std::size_t rank = 0; rank < 4; ++rank) {
    starts.push_back({reseeded(starts[0].cells, rank, current)});
  }
  descend(4, 0, 5e-3, 110);
  descend(2, options.loss_weight, 5e-3, 110);
  descend(1, options.loss_weight, 5e-4, 220);
  std::vector<Cell> cells = starts[0].cells;
  std::stable_sort(cells.begin(), cells.end(),
                   [](const Cell& a, const Cell& b) { return a.coercivity < b.coercivity; });
  return cells;
}

}  // namespace rohf
