// Without CUDA no engine is on a GPU, so nothing gets as far as these.

#include "bench/gpu.hpp"
#include "rohf/error.hpp"

namespace rohf::bench::gpu {
namespace {

[[noreturn]] void refuse() { throw InputError("this rohf was built without CUDA"); }

}  // namespace

std::shared_ptr<double> upload(std::span<const double> /*values*/) { refuse(); }
void download(const double* /*from*/, std::span<double> /*values*/) { refuse(); }
void triad(double* /*a*/, const double* /*b*/, const double* /*c*/, std::size_t /*count*/) {
  refuse();
}
double seconds(const std::function<void()>& /*work*/) { refuse(); }

}  // namespace rohf::bench::gpu
