#include "kernels/cuda/block_totals.hpp"

#include "kernels/cuda/grid.hpp"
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

/// The magnetisation's root needs more registers: up to 128.
template <bool Magnetized>
constexpr int blocks_for = Magnetized ? 2 : resident_blocks;

/// Takes a point's results, and puts each where the job wants it.
template <class T>
struct ResultWriter {
  const StepJob& job;
  Index point;
  T dt;

  template <class Which>
  __device__ __forceinline__ void operator()(Which /*which*/, T value) const {
    double* const results = job.results[Which::index];
    if (results != nullptr) results[point] = value + T(0);  // never -0
    if constexpr (Which::loss >= 0) {
      if (job.start_energies == nullptr) return;
      const Index at = Which::loss * job.points + point;
      job.end_energies[at] = job.start_energies[at] + static_cast<double>(value * dt);
    }
  }
  __device__ __forceinline__ void operator()(T resistance, T load) const {
    (*this)(named<Quantity::resistance>(), resistance);
    (*this)(named<Quantity::load>(), min(load, T(highest_load)));
  }
};

template <class T, class Cells, bool Magnetized>
__global__ void __launch_bounds__(block_threads, blocks_for<Magnetized>)
    step_kernel(const __grid_constant__ Model<T> model, const ChunkList list,
                const __grid_constant__ StepJob job,
                const __grid_constant__ PaceParameter<T> numbers) {
  const ThreadPoint point(list);
  if (!point.exists()) return;
  const Pace<T> pace(numbers.numbers);
  const Index index = point.index();
  const Index offset = state_offset(point.chunk, model.rows(), point.local);
  const T* start = static_cast<const T*>(job.start) + offset;
  T* end = static_cast<T*>(job.end) + offset;
  const ResultWriter<T> write{job, index, pace.dt()};

  const AppliedField<T> field = read_field<T>(job.sources, 0, job.points, index);
  const Conditions<T> at{read_source<T>(job.sources.current, 0, index), field.magnitude,
                         read_source<T>(job.sources.temperature, 0, index)};
  Cells cells(model.chain, start, end);
  const Thermal<T> thermal =
      thermal_part(model.surface, surface_temperature(job.sources, index, at.temperature));
  const Material<T> now = material(model, thermal, at);
  write(now.resistance, now.load);
  Response<T> response = cells.template step<Detail::all>(model, pace, at.current, now);
  cells.finish(model.chain, end);
  if constexpr (Magnetized) {
    const FieldResponse<T> magnetized = magnetize<Detail::all>(
        model, pace, thermal, pacing_resistivity(model, at.temperature), field,
        {model.chain, start, end}, [&](bool /*active*/, const Curvature<T>& curvature) {
          if (job.curvatures == nullptr) return;
          job.curvatures[index] = curvature.xx;
          job.curvatures[job.points + index] = curvature.xy;
          job.curvatures[2 * job.points + index] = curvature.yy;
        });
    for_each_result<Detail::all>(magnetized, write);
    response.p_total += magnetized.power();
  }
  for_each_result<Detail::all>(response, write);
}

template <class T, MemoryRule Rule>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    tangent_kernel(const __grid_constant__ Model<T> model, const ChunkList list,
                   const __grid_constant__ StepJob job,
                   const __grid_constant__ PaceParameter<T> numbers) {
  using Number = Dual<T, T, directions>;
  const ThreadPoint point(list);
  if (!point.exists()) return;
  const Pace<T> pace(numbers.numbers);
  const Index offset = state_offset(point.chunk, model.rows(), point.local);
  const Index index = point.index();
  const ResultWriter<T> write{job, index, pace.dt()};

  const auto at = with_tangents<T, T>({read_source<T>(job.sources.current, 0, index),
                                       read_field<T>(job.sources, 0, job.points, index).magnitude,
                                       read_source<T>(job.sources.temperature, 0, index)});
  MemoryCells<T> cells(model.chain, static_cast<const T*>(job.start) + offset,
                       static_cast<T*>(job.end) + offset);
  const Number warmth = Number::variable(
      surface_temperature(job.sources, index, at.temperature.value), by_temperature);
  const auto now = material(model, thermal_part(model.surface, warmth), at);
  write(now.resistance.value, now.load.value);
  // Numbers are threefold here, so the resistance gives up its registers while the cells step.
  __shared__ Number parked[block_threads];
  parked[threadIdx.x] = now.resistance;
  const auto sums = step_chain<Rule, Detail::all>(model.chain, pace, at.current, now.scale, cells);
  asm volatile("" ::: "memory");  // or the compiler would keep its copy
  const auto response = respond(pace, at.current, parked[threadIdx.x], sums);
  for_each_result<Detail::all>(response, write);
  for_each_tangent(response, write);
}

/// Follows tangent_kernel, and adds the magnetisation to its results.
template <class T>
__global__ void __launch_bounds__(block_threads, 1)
    field_tangent_kernel(const __grid_constant__ Model<T> model, const ChunkList list,
                         const __grid_constant__ StepJob job,
                         const __grid_constant__ PaceParameter<T> numbers) {
  const ThreadPoint point(list);
  if (!point.exists()) return;
  const Pace<T> pace(numbers.numbers);
  const Index offset = state_offset(point.chunk, model.rows(), point.local);
  const Index index = point.index();
  const ResultWriter<T> write{job, index, pace.dt()};
  const auto add = [&](Quantity quantity, T value) {
    double* const results = job.result(quantity);
    if (results != nullptr) results[index] = T(results[index]) + value;
  };

  const AppliedField<T> field = read_field<T>(job.sources, 0, job.points, index);
  const T temperature = read_source<T>(job.sources.temperature, 0, index);
  const T warmth = surface_temperature(job.sources, index, temperature);
  const MemoryVectors<T> state(model.chain, static_cast<const T*>(job.start) + offset,
                               static_cast<T*>(job.end) + offset);
  if (job.wants_field_tangents) {
    add(Quantity::dp_dt, field_tangents(model, pace, field.vector, field.magnitude, temperature,
                                        warmth, state, write));
  }
  const FieldResponse<T> magnetized =
      magnetize<Detail::all>(model, pace, thermal_part(model.surface, warmth),
                             pacing_resistivity(model, temperature), field, state);
  for_each_result<Detail::all>(magnetized, write);
  add(Quantity::p_total, magnetized.power());
}

template <class T, class Cells, bool Magnetized>
__global__ void __launch_bounds__(block_threads, blocks_for<Magnetized>)
    batch_kernel(const __grid_constant__ Model<T> model, const ChunkList list,
                 const __grid_constant__ BatchJob job, const T* paces, BlockTotals<T>* totals) {
  constexpr int kinds = Magnetized ? point_kinds : transport_kinds;
  __shared__ BlockSum<T, kinds> block_sum;
  // Touched once a step, so they give up their registers to the cells.
  __shared__ double energies[kinds][block_threads];
  __shared__ volatile T steady[Magnetized ? 5 : 4][block_threads];
  enum { jc_scale, upper_field, surface, actual, resistivity };
  __shared__ volatile T weights[2][block_threads];
  // Read afresh each step: from a fixed index the compiler would keep a dozen addresses, and spill.
  __shared__ volatile Index indices[block_threads];

  // Threads past the chunk's end stay for the barriers, and touch no memory.
  const ThreadPoint point(list);
  const unsigned thread = threadIdx.x;
  const bool exists = point.exists();
  const bool wants_totals = job.lengths != nullptr;
  indices[thread] = exists ? point.index() : -1;
  const auto state = [&] {
    return static_cast<T*>(job.state) + state_offset(point.chunk, model.rows(), point.local);
  };
  Cells cells = exists ? Cells(model.chain, state(), state()) : Cells();
  ROHF_UNROLL
  for (int kind = 0; kind < kinds; ++kind) {
    energies[kind][thread] =
        exists && job.energies != nullptr ? job.energies[kind * job.points + point.index()] : 0.0;
  }
  block_sum.clear();
  weights[0][thread] = 0;
  weights[1][thread] = 0;
  if (exists && wants_totals) {
    const T length = T(job.lengths[point.index()]);
    const T* pattern = static_cast<const T*>(job.sources.current.pattern);
    weights[0][thread] = length;
    weights[1][thread] = pattern != nullptr ? length * pattern[point.index()] : length;
  }

  ROHF_NO_UNROLL
  for (int step = 0; step < static_cast<int>(job.steps); ++step) {
    if (const Index index = indices[thread]; index >= 0) {
      if (step == 0 || job.sources.temperature.stride != 0) {
        const T temperature = read_source<T>(job.sources.temperature, step, index);
        const Thermal<T> thermal =
            thermal_part(model.surface, surface_temperature(job.sources, index, temperature));
        steady[jc_scale][thread] = thermal.scale;
        steady[upper_field][thread] = thermal.upper_field;
        steady[surface][thread] = thermal.temperature;
        steady[actual][thread] = temperature;
        if constexpr (Magnetized)
          steady[resistivity][thread] = pacing_resistivity(model, temperature);
      }
      const Pace<T> pace(paces + step * Pace<T>::size(model.chain.cells));
      const AppliedField<T> field = read_field<T>(job.sources, step, job.points, index);
      const Conditions<T> at{read_source<T>(job.sources.current, step, index), field.magnitude,
                             steady[actual][thread]};
      const Thermal<T> thermal{steady[jc_scale][thread], steady[upper_field][thread],
                               steady[surface][thread]};
      const Material<T> now = material(model, thermal, at);
      block_sum.set_load(min(now.load, T(highest_load)));

      const Response<T> response = cells.template step<Detail::rates>(model, pace, at.current, now);
      block_sum.set(0, response.voltage * weights[1][thread]);
      const T length = weights[0][thread];
      const auto add = [&](auto which, T value) {
        if constexpr (constexpr int kind = decltype(which)::loss; kind >= 0) {
          energies[kind][thread] += static_cast<double>(value * pace.dt());
          block_sum.set(1 + kind, value * length);
        }
      };
      for_each_result<Detail::rates>(response, add);
      if constexpr (Magnetized) {
        for_each_result<Detail::rates>(
            magnetize<Detail::rates, T>(model, pace, thermal, steady[resistivity][thread], field,
                                        {model.chain, state(), state()}),
            add);
        if (job.moments != nullptr) {
          const Vector2<T> moment = moment_of(
              model, mean_offset<T>(model, MemoryVectors<T>(model.chain, state(), state())));
          job.moments[2 * step * job.points + indices[thread]] = moment.x;
          job.moments[(2 * step + 1) * job.points + indices[thread]] = moment.y;
        }
      }
    }
    if (wants_totals) {
      const Index chunk = step * list.all_chunks + point.chunk.index;
      block_sum.reduce(indices[0],
                       totals[chunk * blocks_per_chunk + blockIdx.x % blocks_per_chunk]);
    }
  }

  const Index index = indices[thread];
  if (index < 0) return;
  cells.finish(model.chain, state());
  ROHF_UNROLL
  for (int kind = 0; kind < kinds; ++kind) {
    if (job.energies != nullptr) job.energies[kind * job.points + index] = energies[kind][thread];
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

/// Calls `use` with the type that holds a model's chain best, and whether it is magnetised. Without
/// magnetisation that is registers, as far as 64 of them go.
template <class T, class Use>
void with_cells(const Model<T>& model, const Use& use) {
  using enum MemoryRule;
  constexpr int rows = 64 / sizeof(T);
  if (model.magnetization.cells > 0) {
    use(std::type_identity<MemoryCells<T>>(), std::true_type());
  } else if (model.chain.rows() > rows) {
    use(std::type_identity<MemoryCells<T>>(), std::false_type());
  } else if (model.chain.memory == lumped) {
    use(std::type_identity<RegisterCells<T, lumped, rows / 2>>(), std::false_type());
  } else {
    use(std::type_identity<RegisterCells<T, reversible, rows>>(), std::false_type());
  }
}

}  // namespace

template <class T>
void Launcher<T>::step(const Model<T>& model, ChunkList list, const StepJob& job,
                       const PaceParameter<T>& pace, cudaStream_t stream) {
  const Index blocks = list.count * blocks_per_chunk;
  if (job.wants_tangents || job.wants_field_tangents) {
    launch(model.chain.memory == MemoryRule::lumped ? tangent_kernel<T, MemoryRule::lumped>
                                                    : tangent_kernel<T, MemoryRule::reversible>,
           blocks, stream, model, list, job, pace);
    if (model.magnetization.cells > 0)
      launch(field_tangent_kernel<T>, blocks, stream, model, list, job, pace);
    return;
  }
  with_cells(model, [&](auto cells, auto magnetized) {
    launch(step_kernel<T, typename decltype(cells)::type, magnetized>, blocks, stream, model, list,
           job, pace);
  });
}

template <class T>
void Launcher<T>::advance(const Model<T>& model, ChunkList list, const BatchJob& job,
                          const T* paces, BlockTotals<T>* totals, cudaStream_t stream) {
  with_cells(model, [&](auto cells, auto magnetized) {
    launch(batch_kernel<T, typename decltype(cells)::type, magnetized>,
           list.count * blocks_per_chunk, stream, model, list, job, paces, totals);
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
