#include <cub/block/block_reduce.cuh>

#include "kernels/cuda/thread_point.hpp"

namespace rohf::kernels::cuda {
namespace {

/// Four blocks a multiprocessor leave a thread 64 registers: half occupancy on sm_80.
/// Code for later GPUs needs more of them to do without spills.
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 900
constexpr int resident_blocks = 3;
#else
constexpr int resident_blocks = 4;
#endif

template <class T, class Real>
__device__ __forceinline__ void write_results(const StepJob& job, Index point, T dt,
                                              const Response<Real>& response) {
  for_each_result(response, [&](int which, T value) {
    if (job.results[which] != nullptr) job.results[which][point] = value + T(0);  // never -0
    const int kind = which - result::p_hysteresis;
    if (kind >= 0 && kind < energy_kinds && job.start_energies != nullptr) {
      const Index at = kind * job.points + point;
      job.end_energies[at] = job.start_energies[at] + static_cast<double>(value * dt);
    }
  });
}

template <class T, class Cells>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    step_kernel(const __grid_constant__ Model<T> model, const SectionList list,
                const __grid_constant__ StepJob job,
                const __grid_constant__ PaceParameter<T> numbers) {
  const ThreadPoint point(list);
  if (!point.exists()) return;
  const Pace<T> pace(numbers.numbers);
  const Index offset = state_offset(point.section, model.chain.rows(), point.local);
  T* end = static_cast<T*>(job.end) + offset;

  const Conditions<T> at = read_conditions<T>(job.sources, 0, job.points, point.index());
  Cells cells(model.chain, static_cast<const T*>(job.start) + offset, end);
  const Response<T> response =
      cells.template step<Detail::all>(model, pace, at.current, material(model, at));
  cells.finish(model.chain, end);
  write_results(job, point.index(), pace.dt(), response);
}

template <class T, MemoryRule Rule>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    tangent_kernel(const __grid_constant__ Model<T> model, const SectionList list,
                   const __grid_constant__ StepJob job,
                   const __grid_constant__ PaceParameter<T> numbers) {
  const ThreadPoint point(list);
  if (!point.exists()) return;
  const Pace<T> pace(numbers.numbers);
  const Index offset = state_offset(point.section, model.chain.rows(), point.local);
  const Index index = point.index();

  const auto at = with_tangents<T>(read_conditions<T>(job.sources, 0, job.points, index));
  MemoryCells<T> cells(model.chain, static_cast<const T*>(job.start) + offset,
                       static_cast<T*>(job.end) + offset);
  const auto now = material(model, at);
  // Numbers are threefold here, so the resistance gives up its registers while the cells step.
  __shared__ Dual<T, T, directions> parked[block_threads];
  parked[threadIdx.x] = now.resistance;
  const auto sums = step_chain<Rule, Detail::all>(model.chain, pace, at.current, now.scale, cells);
  asm volatile("" ::: "memory");  // or the compiler would keep its copy
  const auto response = respond(pace, at.current, parked[threadIdx.x], sums);
  write_results(job, index, pace.dt(), response);
  for_each_tangent(response, [&](int which, T value) {
    if (job.results[which] != nullptr) job.results[which][index] = value + T(0);
  });
}

struct AddBlockTotals {
  template <class T>
  ROHF_INLINE BlockTotals<T> operator()(const BlockTotals<T>& a, const BlockTotals<T>& b) const {
    const bool second = b.log_load > a.log_load || (b.log_load == a.log_load && b.point < a.point);
    return {a.voltage + b.voltage, a.p_hysteresis + b.p_hysteresis,  a.p_eddy + b.p_eddy,
            a.p_joule + b.p_joule, second ? b.log_load : a.log_load, second ? b.point : a.point};
  }
};

template <class T, class Cells>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    batch_kernel(const __grid_constant__ Model<T> model, const SectionList list,
                 const __grid_constant__ BatchJob job, const T* paces, BlockTotals<T>* totals) {
  using BlockReduce = cub::BlockReduce<BlockTotals<T>, block_threads>;
  __shared__ typename BlockReduce::TempStorage storage;
  // Touched once a step, so they give up their registers to the cells.
  __shared__ double energies[energy_kinds][block_threads];
  // Read afresh each step: from a fixed index the compiler would keep a dozen addresses, and spill.
  __shared__ volatile Index indices[block_threads];

  // Threads past the section's end stay for the barriers, and touch no memory.
  const ThreadPoint point(list);
  const bool exists = point.exists();
  indices[threadIdx.x] = exists ? point.index() : -1;
  const auto state = [&] {
    return static_cast<T*>(job.state) +
           state_offset(point.section, model.chain.rows(), point.local);
  };
  Cells cells = exists ? Cells(model.chain, state(), state()) : Cells();
  ROHF_UNROLL
  for (int kind = 0; kind < energy_kinds; ++kind) {
    energies[kind][threadIdx.x] =
        exists && job.energies != nullptr ? job.energies[kind * job.points + point.index()] : 0.0;
  }

  ROHF_NO_UNROLL
  for (int step = 0; step < static_cast<int>(job.steps); ++step) {
    BlockTotals<T> mine{0, 0, 0, 0, T(log_zero), 0};
    if (const Index index = indices[threadIdx.x]; index >= 0) {
      const Pace<T> pace(paces + Index{step} * Pace<T>::size(model.chain.cells));
      const Conditions<T> at = read_conditions<T>(job.sources, step, job.points, index);
      const Material<T> now = material(model, at);
      const Response<T> response = cells.template step<Detail::rates>(model, pace, at.current, now);
      energies[0][threadIdx.x] += static_cast<double>(response.p_hysteresis * pace.dt());
      energies[1][threadIdx.x] += static_cast<double>(response.p_eddy * pace.dt());
      energies[2][threadIdx.x] += static_cast<double>(response.p_joule * pace.dt());
      if (job.lengths != nullptr) {
        const T length = T(job.lengths[index]);
        const T* pattern = static_cast<const T*>(job.sources.current.pattern);
        mine = {response.voltage * (pattern != nullptr ? length * pattern[index] : length),
                response.p_hysteresis * length,
                response.p_eddy * length,
                response.p_joule * length,
                min(now.log_load, T(highest_log_load)),
                point.local};
      }
    }
    if (job.lengths != nullptr) {
      const BlockTotals<T> sum = BlockReduce(storage).Reduce(mine, AddBlockTotals());
      __syncthreads();  // before the storage is used again
      if (threadIdx.x == 0) {
        const Index section = step * list.all_sections + point.section.index;
        totals[section * blocks_per_section + blockIdx.x % blocks_per_section] = sum;
      }
    }
  }

  const Index index = indices[threadIdx.x];
  if (index < 0) return;
  cells.finish(model.chain, state());
  ROHF_UNROLL
  for (int kind = 0; kind < energy_kinds; ++kind) {
    if (job.energies != nullptr) {
      job.energies[kind * job.points + index] = energies[kind][threadIdx.x];
    }
  }
}

__global__ void __launch_bounds__(block_threads)
    find_outside_kernel(const double* values, Index count, Interval interval,
                        unsigned long long* first) {
  const Index stride = Index{gridDim.x} * block_threads;
  for (Index i = Index{blockIdx.x} * block_threads + threadIdx.x; i < count; i += stride) {
    if (!interval.contains(values[i])) {
      atomicMin(first, static_cast<unsigned long long>(i));
      return;
    }
  }
}

template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), Index blocks, cudaStream_t stream,
            const Arguments&... arguments) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): some are pointers
  static_assert((sizeof(Parameters) + ...) + 8 * sizeof...(Parameters) <= 4096,
                "every driver takes 4 KiB of parameters");
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>(blocks));
  config.blockDim = dim3(block_threads);
  config.stream = stream;
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launch a kernel");
}

/// Calls `use` with the type that holds this chain best: registers, as far as 64 of them go.
template <class T, class Use>
void with_cells(const Chain<T>& chain, const Use& use) {
  using enum MemoryRule;
  constexpr int rows = 64 / sizeof(T);
  if (chain.rows() > rows) {
    use(std::type_identity<MemoryCells<T>>());
  } else if (chain.memory == lumped) {
    use(std::type_identity<RegisterCells<T, lumped, rows / 2>>());
  } else {
    use(std::type_identity<RegisterCells<T, reversible, rows>>());
  }
}

}  // namespace

template <class T>
void Launcher<T>::step(const Model<T>& model, SectionList list, const StepJob& job,
                       const PaceParameter<T>& pace, cudaStream_t stream) {
  const Index blocks = list.count * blocks_per_section;
  if (job.wants_tangents()) {
    launch(model.chain.memory == MemoryRule::lumped ? tangent_kernel<T, MemoryRule::lumped>
                                                    : tangent_kernel<T, MemoryRule::reversible>,
           blocks, stream, model, list, job, pace);
    return;
  }
  with_cells(model.chain, [&](auto cells) {
    launch(step_kernel<T, typename decltype(cells)::type>, blocks, stream, model, list, job, pace);
  });
}

template <class T>
void Launcher<T>::advance(const Model<T>& model, SectionList list, const BatchJob& job,
                          const T* paces, BlockTotals<T>* totals, cudaStream_t stream) {
  with_cells(model.chain, [&](auto cells) {
    launch(batch_kernel<T, typename decltype(cells)::type>, list.count * blocks_per_section, stream,
           model, list, job, paces, totals);
  });
}

template struct Launcher<double>;
template struct Launcher<float>;

void launch_find_outside(const double* values, Index count, Interval interval,
                         unsigned long long* first, cudaStream_t stream) {
  constexpr Index values_per_block = Index{8} * block_threads;
  launch(find_outside_kernel, (count + values_per_block - 1) / values_per_block, stream, values,
         count, interval, first);
}

cudaError_t probe_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes, find_outside_kernel);
}

}  // namespace rohf::kernels::cuda
