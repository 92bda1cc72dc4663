#include "kernels/cuda/launch.hpp"
#include "kernels/device.hpp"

namespace rohf::kernels::cuda {

GpuSurvey survey() {
  GpuSurvey found;
  try {
    int count = 0;  // left unwritten when there is no driver
    check(cudaGetDeviceCount(&count), "find a GPU");
    for (int device = 0; device < count; ++device) {
      cudaDeviceProp properties{};
      check(cudaGetDeviceProperties(&properties, device), "describe a GPU");
      found.devices.push_back(std::string(properties.name) + ", sm_" +
                              std::to_string(10 * properties.major + properties.minor) + ", " +
                              std::to_string(properties.totalGlobalMem >> 20) + " MiB");
    }
    if (count == 0) found.problem = "CUDA sees no GPU";
  } catch (const Error& failure) {
    found = {{}, failure.what()};
  }
  return found;
}

std::string obstacle(int device) {
  const GpuSurvey found = survey();
  if (found.devices.empty()) return found.problem;
  if (device >= std::ssize(found.devices)) {
    return "there is no GPU " + std::to_string(device) + " among " +
           std::to_string(found.devices.size());
  }
  try {
    const DeviceScope scope(device);
    check(probe_kernels(), "load the kernels");
  } catch (const Error& failure) {
    return found.devices[device] + ": " + failure.what();
  }
  return {};
}

double available_bytes(int device) {
  const DeviceScope scope(device);
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "measure its memory");
  return static_cast<double>(free);
}

std::shared_ptr<void> own_stream(int device) {
  const DeviceScope scope(device);
  return make_stream();
}

}  // namespace rohf::kernels::cuda
