// A block's threads are fibers. One fiber runs thread after thread until one of them waits at a
// barrier, so a kernel without barriers needs just one.

#include <cuda_runtime.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <array>
#include <deque>
#include <numeric>
#include <random>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

namespace stand_in {
namespace {

struct Fiber {
  // Whole pages of its own, since ASan forgets what it knew of those around a fiber's stack.
  static constexpr std::size_t bytes = 64 << 10;
  void* stack = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ucontext_t context;
  unsigned thread;
};

std::mt19937 shuffler(7);  // NOLINT(cert-msc*): a failure must repeat
std::deque<Fiber> fibers;
ucontext_t scheduler;
const void* scheduler_stack = nullptr;
std::size_t scheduler_stack_bytes = 0;

const std::function<void()>* kernel = nullptr;
std::vector<unsigned> unstarted;
std::vector<Fiber*> waiting;
std::array<std::vector<Fiber*>, 1024 / warp_threads> waiting_in_warp;
Fiber* running = nullptr;

// ASan has to be told of each change of stack.
#ifdef __SANITIZE_ADDRESS__
constexpr auto start_switch = __sanitizer_start_switch_fiber;
constexpr auto finish_switch = __sanitizer_finish_switch_fiber;
#else
void start_switch(void** /*saved*/, const void* /*stack*/, std::size_t /*bytes*/) {}
void finish_switch(void* /*saved*/, const void** /*stack*/, std::size_t* /*bytes*/) {}
#endif

void resume(Fiber& fiber) {
  running = &fiber;
  threadIdx = fiber.thread;
  void* saved = nullptr;
  start_switch(&saved, fiber.stack, Fiber::bytes);
  swapcontext(&scheduler, &fiber.context);
  finish_switch(saved, nullptr, nullptr);
}

void run_threads() {
  finish_switch(nullptr, &scheduler_stack, &scheduler_stack_bytes);
  while (!unstarted.empty()) {
    running->thread = threadIdx.x = unstarted.back();
    unstarted.pop_back();
    (*kernel)();
  }
  start_switch(nullptr, scheduler_stack, scheduler_stack_bytes);
}

void start_fiber(std::size_t index) {
  Fiber& fiber = index < fibers.size() ? fibers[index] : fibers.emplace_back();
  getcontext(&fiber.context);
  fiber.context.uc_stack = {fiber.stack, 0, Fiber::bytes};
  fiber.context.uc_link = &scheduler;
  makecontext(&fiber.context, run_threads, 0);
  resume(fiber);
}

std::vector<unsigned> shuffled(unsigned count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), shuffler);
  return order;
}

void wait_among(std::vector<Fiber*>& others) {
  others.push_back(running);
  void* saved = nullptr;
  start_switch(&saved, scheduler_stack, scheduler_stack_bytes);
  swapcontext(&running->context, &scheduler);
  finish_switch(saved, &scheduler_stack, &scheduler_stack_bytes);
}

void release(std::vector<Fiber*>& waiters, std::size_t all, const char* breach) {
  if (waiters.size() != all) violation(breach);
  std::shuffle(waiters.begin(), waiters.end(), shuffler);
  for (Fiber* fiber : std::exchange(waiters, {})) resume(*fiber);
}

/// Takes each warp in turn as far as it can go alone.
void run_warps() {
  for (std::vector<Fiber*>& warp : waiting_in_warp) {
    while (!warp.empty()) release(warp, warp_threads, "some threads of a warp miss a shuffle");
  }
}

}  // namespace

void barrier() { wait_among(waiting); }
void warp_barrier() { wait_among(waiting_in_warp[threadIdx.x / warp_threads]); }

void run_grid(dim3 grid, dim3 block, const std::function<void()>& thread) {
  gridDim = grid;
  blockDim = block;
  kernel = &thread;
  const std::vector<unsigned> threads = shuffled(block.x);
  for (const unsigned index : shuffled(grid.x)) {
    blockIdx = index;
    unstarted = threads;
    for (std::size_t fiber = 0; !unstarted.empty(); ++fiber) start_fiber(fiber);
    for (run_warps(); !waiting.empty(); run_warps()) {
      release(waiting, block.x, "some threads of a block miss a barrier");
    }
  }
}

}  // namespace stand_in
