#include "host/engine/moment_sums.hpp"

namespace rohf {

using kernels::harmonic_parts;

MomentSums::MomentSums(const Engine& engine, const std::vector<std::int32_t>& site_of_point,
                       const std::vector<double>& coefficients)
    : parts_(engine.parts()),
      store_(engine),
      job_{.points = parts_.points,
           .pieces = 1 + (parts_.points - 1) / kernels::HarmonicJob::piece_points,
           .stride = 2 * parts_.points,
           .site_of_point = store_.place(site_of_point),
           .coefficients = store_.place(coefficients),
           .sums = store_.allocate(job_.pieces * harmonic_parts)} {}

MomentSums::Sums MomentSums::of_trial() {
  job_.mx = as<double>(parts_.staged_outputs[static_cast<int>(Quantity::mx)]);
  job_.my = as<double>(parts_.staged_outputs[static_cast<int>(Quantity::my)]);
  return of_batch(1)[0];
}

void MomentSums::watch_batches(std::size_t most_steps) {
  job_.mx = parts_.batch_moments = store_.allocate(most_steps * job_.stride);
  job_.my = job_.mx + job_.points;
  job_.sums = store_.allocate(most_steps * job_.pieces * harmonic_parts);
}

std::vector<MomentSums::Sums> MomentSums::of_batch(std::size_t steps) {
  job_.steps = static_cast<Index>(steps);
  store_.device().run(job_);
  std::vector<double> pieces(job_.items() * harmonic_parts);
  store_.fetch(job_.sums, pieces);
  std::vector<Sums> sums(steps);
  auto value = pieces.begin();
  for (Sums& of_step : sums) {
    for (Index piece = 0; piece < job_.pieces; ++piece) {
      for (double& sum : of_step) sum += *value++;
    }
  }
  return sums;
}

}  // namespace rohf
