// The two paths of a point-step of the paper's strand, each as straight code, for ceilings.py to
// count. The real kernels hold every law and both rules, of which a thread runs one.

#include "kernels/cuda/thread_point.hpp"

namespace rohf::kernels::cuda {

template <class T>
__global__ void far_from_ic(Model<T> model, const __grid_constant__ PaceParameter<T> pace,
                            T* numbers) {
  model.surface.law = Law::bottura;
  model.proportional_self_field = false;
  model.chain.cells = 7;
  T* own = numbers + threadIdx.x;
  RegisterCells<T, MemoryRule::reversible, 8> cells(model.chain, own, own);
  const T current = own[1000];
  const Loading<T> load =
      loading(model, thermal_part(model.surface, own[2000]), current, own[3000]);
  const Material<T> material{load.scale, load.log_load,
                             filament_resistance(model, load.log_resistance)};
  const Response<T> response =
      cells.template step<Detail::rates>(model, Pace<T>(pace.numbers), current, material);
  cells.finish(model.chain, own);
  own[1000] = response.voltage;
  own[2000] = response.p_total;
}

/// With one turn of the root's loop.
template <class T>
__global__ void near_ic(Model<T> model, T* numbers) {
  model.proportional_self_field = false;
  model.conduction.copper = true;
  T* own = numbers + threadIdx.x;
  *own = shared_resistance<T, T>(model, {own[1000], own[2000], own[3000]}, *own);
}

template __global__ void far_from_ic(Model<double>, const __grid_constant__ PaceParameter<double>,
                                     double*);
template __global__ void far_from_ic(Model<float>, const __grid_constant__ PaceParameter<float>,
                                     float*);
template __global__ void near_ic(Model<double>, double*);
template __global__ void near_ic(Model<float>, float*);

}  // namespace rohf::kernels::cuda
