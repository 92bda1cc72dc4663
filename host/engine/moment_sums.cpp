#include "host/engine/moment_sums.hpp"

namespace rohf {

using kernels::HarmonicJob;

MomentSums::MomentSums(const Engine& engine, const std::vector<std::int32_t>& site_of_point,
                       const std::vector<double>& coefficients, std::size_t most_steps)
    : store_(engine) {
  Engine::Parts& parts = engine.parts();
  const std::int32_t* const sites = store_.place(site_of_point);
  const double* const weights = store_.place(coefficients);
  parts.batch_moments = store_.allocate(most_steps * 2 * parts.points);
  for (const kernels::Chunk& chunk : parts.chunks) {
    if (jobs_.empty() || jobs_.back().points % HarmonicJob::piece_points != 0) {
      jobs_.push_back({.mx = parts.batch_moments + chunk.first,
                       .my = parts.batch_moments + parts.points + chunk.first,
                       .stride = 2 * parts.points,
                       .site_of_point = sites + chunk.first,
                       .coefficients = weights});
    }
    jobs_.back().points += chunk.points;
  }
  for (HarmonicJob& job : jobs_) {
    job.pieces = 1 + (job.points - 1) / HarmonicJob::piece_points;
    job.sums = store_.allocate(most_steps * job.pieces * kernels::harmonic_parts);
    pieces_ += job.pieces;
  }
}

std::vector<MomentSums::Sums> MomentSums::of_batch(std::size_t steps) {
  for (HarmonicJob& job : jobs_) {
    job.steps = static_cast<Index>(steps);
    store_.device().run(job);
  }
  std::vector<Sums> all(steps * pieces_);
  std::size_t first = 0;
  for (const HarmonicJob& job : jobs_) {
    std::vector<Sums> own(job.items());
    store_.device().download(own.data(), job.sums, own.size() * sizeof(Sums));
    for (std::size_t step = 0; step < steps; ++step)
      std::copy_n(&own[step * job.pieces], job.pieces, &all[step * pieces_ + first]);
    first += job.pieces;
  }
  return all;
}

}  // namespace rohf
