// Takes the place of the CUDA back end in a build without the toolkit.

#include "kernels/device.hpp"

namespace rohf::kernels::cuda {

GpuSurvey survey() { return {{}, "this build of rohf has no CUDA"}; }
std::string obstacle(int /*device*/) { return survey().problem; }
double available_bytes(int /*device*/) { return 0; }
std::shared_ptr<void> own_stream(int /*device*/) { throw Error(survey().problem); }
// NOLINTNEXTLINE(performance-unnecessary-value-param): the real one keeps it
std::unique_ptr<Device> make_device(Layout /*layout*/, const Options& /*options*/) {
  throw Error(survey().problem);
}

}  // namespace rohf::kernels::cuda
