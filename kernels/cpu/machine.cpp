#include "kernels/cpu/machine.hpp"

#include <omp.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <new>
#include <string>

#include "kernels/device.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace rohf::kernels::cpu {

#ifdef __x86_64__

std::vector<InstructionSet> instruction_sets() {
  std::vector<InstructionSet> sets{InstructionSet::baseline};
  if (!__builtin_cpu_supports("sse4.2")) throw Error("rohf needs a processor with SSE4.2");
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2")) {
    sets.push_back(InstructionSet::avx2);
    if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw")) {
      sets.push_back(InstructionSet::avx512);
    }
  }
  return sets;
}

const CpuKernelSet& kernel_set(InstructionSet set) {
  if (set == InstructionSet::avx512) return avx512::kernel_set;
  return set == InstructionSet::avx2 ? avx2::kernel_set : baseline::kernel_set;
}

FlushSubnormals::FlushSubnormals() : saved_(_mm_getcsr()) {
  constexpr unsigned flush_results_and_operands = 0x8040;
  _mm_setcsr(saved_ | flush_results_and_operands);
}
FlushSubnormals::~FlushSubnormals() { _mm_setcsr(saved_); }

#else

std::vector<InstructionSet> instruction_sets() { return {InstructionSet::baseline}; }
const CpuKernelSet& kernel_set(InstructionSet /*set*/) { return baseline::kernel_set; }
FlushSubnormals::FlushSubnormals() = default;
FlushSubnormals::~FlushSubnormals() = default;

#endif

namespace {

// A forked child has none of OpenMP's threads, and would wait for them for ever. Once they are let
// go, the parent and the child each start their own.
[[maybe_unused]] const int fork_safety =
    pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);

}  // namespace

int default_threads() { return omp_get_max_threads(); }

double available_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream memory("/proc/meminfo");
  for (std::string key; memory >> key;) {
    if (double free = 0; key == "MemAvailable:" && memory >> free) bytes = 1024 * free;
  }
  // A container or a batch job may be allowed less than the machine has.
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double allowed = 0;
    if (std::ifstream(path) >> allowed) bytes = std::min(bytes, allowed);
  }
  return bytes;
}

std::shared_ptr<void> allocate(std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (bytes < huge_page) {
    static constexpr std::align_val_t line{64};
    return {std::memset(operator new(bytes, line), 0, bytes),
            [](void* memory) { operator delete(memory, line); }};
  }
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr): the system's macro
    throw Error("out of memory: could not get " + std::to_string(bytes) + " bytes");
  }
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);  // advice: failing costs only speed
#endif
  return {memory, [bytes](void* mapped) { munmap(mapped, bytes); }};
}

}  // namespace rohf::kernels::cpu
