#pragma once

/// What the CPU back end needs from the processor and the operating system.

#include <memory>

#include "kernels/cpu/kernels.hpp"

namespace rohf::kernels::cpu {

const CpuKernelSet& kernel_set(InstructionSet set);

/// Zeroed, aligned to a cache line, and on huge pages if large. Pages cost nothing until touched.
std::shared_ptr<void> allocate(std::size_t bytes);

/// While it lives, this thread treats subnormal numbers as 0. The power law passes through them on
/// its way to 0, and each would cost a hundred cycles.
class FlushSubnormals {
public:
  FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals();

private:
  [[maybe_unused]] unsigned saved_ = 0;
};

}  // namespace rohf::kernels::cpu
