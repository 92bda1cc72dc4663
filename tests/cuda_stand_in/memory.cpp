#include <sys/mman.h>
#include <unistd.h>

#include <bit>
#include <map>

#include "tests/cuda_stand_in/internals.hpp"

namespace stand_in {
namespace {

const std::size_t page = sysconf(_SC_PAGESIZE);
constexpr int pinned = -1;

/// Its last byte is just before the guard page.
struct Allocation {
  char* pages;
  std::size_t mapped;  ///< without the guard page
  std::size_t bytes;
  int device;  ///< or `pinned`

  void protect(int access) const {
    if (device != pinned) mprotect(pages, mapped, access);
  }
};

std::map<const char*, Allocation> allocations;
std::size_t bytes_in_use = 0;
std::size_t made = 0;

/// The allocation that holds all of these bytes, or null.
const Allocation* holder(const void* memory, std::size_t bytes = 1) {
  auto next = allocations.upper_bound(static_cast<const char*>(memory));
  if (next == allocations.begin()) return nullptr;
  const auto& [first, allocation] = *--next;
  return reinterpret_cast<std::uintptr_t>(memory) - reinterpret_cast<std::uintptr_t>(first) +
                     bytes <=
                 allocation.bytes
             ? &allocation
             : nullptr;
}

bool is_host_address(const void* word) {
  const auto address = reinterpret_cast<std::uintptr_t>(word);
  unsigned char resident = 0;
  // Smaller words are counts, or pairs of them.
  return address > (std::uintptr_t{1} << 45) &&
         mincore(std::bit_cast<void*>(address / page * page), 1, &resident) == 0;
}

cudaError_t allocate(void** memory, std::size_t bytes, int device) {
  return call(
      [&] {
        if (bytes > device_bytes - bytes_in_use) return cudaErrorMemoryAllocation;
        const std::size_t mapped = (bytes + page - 1) / page * page;
        auto* pages = static_cast<char*>(
            mmap(nullptr, mapped + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
        if (pages == MAP_FAILED) return cudaErrorMemoryAllocation;
        mprotect(pages, mapped, PROT_READ | PROT_WRITE);
        std::memset(pages, 0xff, mapped);
        char* first = pages + mapped - (bytes + 7) / 8 * 8;
        allocations.emplace(first, Allocation{pages, mapped, bytes, device})
            .first->second.protect(PROT_NONE);
        bytes_in_use += bytes;
        ++made;
        *memory = first;
        return cudaSuccess;
      },
      cudaErrorMemoryAllocation);
}

cudaError_t release(void* memory, bool is_pinned) {
  const std::lock_guard lock(runtime_mutex);
  const auto found = allocations.find(static_cast<const char*>(memory));
  if (found == allocations.end() || (found->second.device == pinned) != is_pinned) {
    violation("release of memory of another kind");
  }
  munmap(found->second.pages, found->second.mapped + page);
  bytes_in_use -= found->second.bytes;
  allocations.erase(found);
  return cudaSuccess;
}

void enqueue_with(cudaStream_t stream, std::vector<const void*> memories,
                  std::function<void()> work) {
  enqueue(stream, [memories = std::move(memories), work = std::move(work)] {
    const auto protect = [&](int access) {
      for (const void* memory : memories) {
        const Allocation* allocation = holder(memory);
        if (allocation == nullptr) violation("memory was released before the work on it was done");
        allocation->protect(access);
      }
    };
    protect(PROT_READ | PROT_WRITE);
    work();
    protect(PROT_NONE);
  });
}

cudaError_t copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                 cudaStream_t stream, bool takes_pageable) {
  return call([&] {
    std::vector<const void*> memories;
    for (const auto& [memory, on_device] :
         {std::pair<const void*, bool>{to, kind != cudaMemcpyDeviceToHost},
          {from, kind != cudaMemcpyHostToDevice}}) {
      const Allocation* allocation = holder(memory, bytes);
      if (allocation == nullptr && takes_pageable && !on_device) continue;
      if (allocation == nullptr || allocation->device != (on_device ? current_device : pinned)) {
        violation("a copy with memory of the wrong kind or size");
      }
      memories.push_back(memory);
    }
    enqueue_with(stream, memories, [=] { std::memcpy(to, from, bytes); });
    if (takes_pageable) finish(stream);
    return cudaSuccess;
  });
}

}  // namespace

std::size_t live_resources() { return allocations.size() + live_streams_and_events(); }
std::size_t allocations_made() { return made; }

cudaError_t launch(cudaStream_t stream, const std::vector<const void*>& words,
                   std::function<void()> work) {
  return call([&] {
    std::vector<const void*> memories;
    for (const void* word : words) {
      const Allocation* allocation = holder(word);
      if (allocation != nullptr ? allocation->device != current_device : is_host_address(word)) {
        violation("a kernel is given memory that is not its device's");
      }
      if (allocation != nullptr) memories.push_back(word);
    }
    enqueue_with(stream, memories, std::move(work));
    return cudaSuccess;
  });
}

}  // namespace stand_in

using namespace stand_in;

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  return allocate(memory, bytes, current_device);
}
cudaError_t cudaHostAlloc(void** memory, std::size_t bytes, unsigned /*flags*/) {
  return allocate(memory, bytes, pinned);
}
cudaError_t cudaFree(void* memory) { return release(memory, false); }
cudaError_t cudaFreeHost(void* memory) { return release(memory, true); }

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  return call([&] {
    *total = device_bytes;
    *free = device_bytes - bytes_in_use;
    return cudaSuccess;
  });
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* memory) {
  return call([&] {
    const Allocation* allocation = holder(memory);
    *attributes = {cudaMemoryTypeUnregistered, -2};
    if (allocation != nullptr) {
      *attributes = {allocation->device == pinned ? cudaMemoryTypeHost : cudaMemoryTypeDevice,
                     allocation->device};
    }
    return cudaSuccess;
  });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  return copy(to, from, bytes, kind, nullptr, true);
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return copy(to, from, bytes, kind, stream, false);
}

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream) {
  const std::lock_guard lock(runtime_mutex);
  if (holder(memory, bytes) == nullptr) violation("a memset outside any allocation");
  return launch(stream, {memory}, [=] { std::memset(memory, value, bytes); });
}
