#include "host/magnet/cable_losses.hpp"

#include <algorithm>

namespace rohf {
namespace {

std::array<kernels::CableLoops, 2> loops_of(const Cable* cable, std::size_t strands) {
  if (cable == nullptr || !cable->couples_strands() || strands < 2) return {};
  const kernels::CableShape shape{static_cast<double>(strands), cable->width,
                                  cable->thickness(),           cable->transposition_pitch,
                                  cable->crossing_resistance,   cable->adjacent_resistance};
  const auto loops = [&](double coupling, double spread) {
    return kernels::CableLoops{coupling * shape.width * shape.thickness,
                               cable->coupling_time.value_or(kernels::mu0 * coupling), spread};
  };
  return {loops(normal_coupling(shape), shape.width * shape.width / 12),
          loops(parallel_coupling(shape), shape.thickness * shape.thickness / 16)};
}

std::array<double, 2> weighted(const std::vector<std::array<double, 2>>& terms,
                               std::span<const double> weights) {
  std::array<double, 2> sum{};
  for (std::size_t term = 0; term < terms.size(); ++term) {
    for (std::size_t part = 0; part < sum.size(); ++part)
      sum[part] += weights[term] * terms[term][part];
  }
  return sum;
}

}  // namespace

CableLosses::CableLosses(const Coil& coil, const std::vector<FieldTerm>& terms)
    : coil_(coil),
      slices_(terms.empty() ? coil.slices : 1),
      state_(coil.turns.size() * slices_ * state_width),
      resistances_(coil.turns.size()),
      tried_(coil.turns.size() * slices_) {
  for (const Turn& turn : coil.turns) {
    Coupled& coupled =
        turns_.emplace_back(Coupled{loops_of(coil.cable_of(turn), turn.sites.size())});
    coupled.length = coil.length_of(turn);
    for (const FieldTerm& term : terms) {
      coupled.terms.push_back(mean_of(turn, [&](std::size_t site) { return term[site]; }));
    }
  }
}

CableLosses::Parts CableLosses::mean_of(const Turn& turn,
                                        const std::function<Vector(std::size_t)>& field) const {
  Vector mean{};
  for (const std::size_t site : turn.sites) {
    add_scaled(mean, 1 / static_cast<double>(turn.sites.size()), field(site));
  }
  return {mean[1] * turn.along_x - mean[0] * turn.along_y,
          mean[0] * turn.along_x + mean[1] * turn.along_y};
}

double CableLosses::step(double dt, const std::function<Parts(std::size_t, std::size_t)>& field) {
  dt_ = dt;
  double power = 0;
  for (std::size_t i = 0; i < tried_.size(); ++i) {
    const Coupled& turn = turns_[i / slices_];
    const Parts applied = field(i / slices_, i % slices_);
    for (std::size_t part = 0; part < applied.size(); ++part) {
      tried_[i][part] = step_cable(turn.loops[part].with(resistances_[i / slices_]),
                                   state_[i * state_width + part], applied[part], dt);
      power += tried_[i][part].power * turn.length;
    }
  }
  return power_ = power / static_cast<double>(slices_);
}

double CableLosses::trial(double dt, std::span<const double> weights) {
  return step(dt,
              [&](std::size_t turn, std::size_t) { return weighted(turns_[turn].terms, weights); });
}

double CableLosses::trial(double dt, std::span<const double> field_x,
                          std::span<const double> field_y) {
  return step(dt, [&](std::size_t turn, std::size_t slice) {
    return mean_of(coil_.turns[turn], [&](std::size_t site) {
      const std::size_t point = site * slices_ + slice;
      return Vector{field_x[point], field_y.empty() ? 0 : field_y[point], 0};
    });
  });
}

void CableLosses::trial_within(double dt, std::span<const double> weights,
                               std::span<const double> more) {
  step(dt, [&](std::size_t turn, std::size_t) {
    const Parts own = weighted(turns_[turn].terms, weights);
    return Parts{own[0] + more[2 * turn], own[1] + more[2 * turn + 1]};
  });
}

void CableLosses::take_own_fields(std::span<const double> fields) {
  for (std::size_t i = 0; i < fields.size(); ++i) {
    kernels::CableLoops& loops = turns_[i / 2].loops[i % 2];
    loops.time = fields[i] * turns_[i / 2].length * loops.conductance;
  }
}

void CableLosses::tell_moments(std::span<double> moments, std::span<double> stiffness) const {
  for (std::size_t i = 0; i < 2 * turns_.size(); ++i) {
    const Coupled& turn = turns_[i / 2];
    moments[i] = turn.length * tried_[i / 2][i % 2].moment;
    stiffness[i] =
        -turn.length * step_cable(turn.loops[i % 2].with(resistances_[i / 2]), 0, 1, dt_).moment;
  }
}

void CableLosses::commit() {
  for (std::size_t i = 0; i < tried_.size(); ++i) {
    const auto& [normal, along] = tried_[i];
    state_[i * state_width] = normal.inner_field;
    state_[i * state_width + 1] = along.inner_field;
    state_[i * state_width + 2] += (normal.power + along.power) * dt_;
  }
}

double CableLosses::power_of(std::size_t turn) const {
  return tried_[turn][0].power + tried_[turn][1].power;
}

void CableLosses::reset() {
  std::ranges::fill(state_, 0);
  std::ranges::fill(resistances_, 0);
}

void CableLosses::add_linkages(const std::vector<std::vector<double>>& weights,
                               std::span<double> fluxes, std::span<double> slopes) const {
  std::vector<Parts> fields(weights.size());
  for (std::size_t t = 0; t < turns_.size(); ++t) {
    const Coupled& turn = turns_[t];
    for (std::size_t a = 0; a < fields.size(); ++a) fields[a] = weighted(turn.terms, weights[a]);
    for (std::size_t part = 0; part < turn.loops.size(); ++part) {
      // The step is linear, so a field of 1 T from none gives the moment's slope.
      const double slope = step_cable(turn.loops[part].with(resistances_[t]), 0, 1, dt_).moment;
      for (std::size_t a = 0; a < fields.size(); ++a) {
        const double linked = turn.length * fields[a][part];
        fluxes[a] += linked * tried_[t][part].moment;
        for (std::size_t b = 0; b < fields.size(); ++b)
          slopes[a * fields.size() + b] += linked * slope * fields[b][part];
      }
    }
  }
}

Multipoles CableLosses::multipoles(const Harmonics& harmonics) const {
  Multipoles sum{};
  for (std::size_t i = 0; i < tried_.size(); ++i) {
    const Turn& turn = coil_.turns[i / slices_];
    const double normal = tried_[i][0].moment / static_cast<double>(slices_);
    const double along = tried_[i][1].moment / static_cast<double>(slices_);
    harmonics.add_turn(i / slices_, along * turn.along_x - normal * turn.along_y,
                       along * turn.along_y + normal * turn.along_x, sum);
  }
  return sum;
}

double CableLosses::stored_energy() const {
  double energy = 0;
  for (std::size_t turn = 0; turn < turns_.size(); ++turn) {
    energy += turns_[turn].length * (tried_[turn][0].stored_energy + tried_[turn][1].stored_energy);
  }
  return energy;
}

double CableLosses::energy_of(std::size_t point) const {
  const std::size_t turn = coil_.sites[point / coil_.slices].turn;
  return state_[(turn * slices_ + point % slices_) * state_width + 2] /
         static_cast<double>(coil_.turns[turn].sites.size());
}

}  // namespace rohf
