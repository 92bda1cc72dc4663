#include "host/run/step_check.hpp"

#include <numeric>

#include "host/run/feed.hpp"

namespace rohf {

std::string StepCheck::describe() const {
  return fmt::format("Half the time step changes the loss of {} sampled points by {:+.3g} %.",
                     points, 100 * change());
}

StepCheck check_step(const Case& run, const Options& options) {
  constexpr std::size_t most_points = 4096;
  std::size_t stride = (run.coil.points() + most_points - 1) / most_points;
  while (std::gcd(stride, run.coil.slices) > 1) ++stride;  // or some slices would never be met
  const Share sample{0, (run.coil.points() + stride - 1) / stride, stride};
  Feed feed(run, sample, options);

  const std::size_t length = std::min<std::size_t>(1024, Feed::longest_batch(run, sample.count));
  const auto loss = [&](Stepping stepping) {
    feed.engine().initialize(feed.inputs(feed.batch(0, 1)));
    for (std::size_t first = 1; first < run.times.size(); first += length) {
      const Batch batch = feed.batch(first, std::min(length, run.times.size() - first), stepping);
      feed.engine().advance(batch.dts, feed.inputs(batch));
    }
    return feed.engine().total_energy();
  };
  return {sample.count, loss(Stepping::whole), loss(Stepping::halved)};
}

}  // namespace rohf
