// The runtime cannot tell whether a device has a context without making one, so this asks the
// driver, which the runtime has loaded by now.

#include <dlfcn.h>

#include "kernels/cuda/runtime.hpp"

namespace rohf::kernels::cuda {

bool has_context(int device) noexcept {
  using GetState = int (*)(int device, unsigned* flags, int* active);
  static const GetState get_state = []() -> GetState {
    void* const driver = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
    if (driver == nullptr) return nullptr;
    return reinterpret_cast<GetState>(dlsym(driver, "cuDevicePrimaryCtxGetState"));
  }();
  unsigned flags = 0;
  int active = 0;
  return get_state == nullptr || get_state(device, &flags, &active) != 0 || active != 0;
}

}  // namespace rohf::kernels::cuda
