#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstring>

#include "kernels/cpu/machine.hpp"
#include "kernels/device.hpp"
#include "kernels/item_jobs.hpp"
#include "kernels/team_jobs.hpp"

namespace rohf::kernels::cpu {
namespace {

/// Runs work(0) to work(count - 1). Threads take runs of consecutive items, long enough to keep
/// memory streaming, and many enough to even out a coil's costly parts and cores of unequal speed.
template <class Work>
void in_parallel(Index count, int threads, const Work& work) {
  if (count == 1 || threads == 1) {
    const FlushSubnormals flush;
    for (Index i = 0; i < count; ++i) work(i);
    return;
  }
  const Index run = 1 + count / (Index{64} * threads);
#pragma omp parallel num_threads(threads)
  {
    const FlushSubnormals flush;
#pragma omp for schedule(dynamic, run) nowait
    for (Index i = 0; i < count; ++i) work(i);
  }
}

template <class T>
class CpuDevice final : public Device {
public:
  CpuDevice(std::vector<StoredModel<T>> models, std::vector<Chunk> chunks, const Options& options)
      : models_(std::move(models)),
        chunks_(std::move(chunks)),
        instruction_set_(options.instruction_set),
        threads_(options.threads),
        paces_(models_.size(), std::vector<T>(Pace<T>::capacity)) {
    for (StoredModel<T>& stored : models_) stored.model.surface.table = stored.table.data();
    const bool has_few = std::ssize(chunks_) < Index{8} * threads_ && threads_ > 1;
    const int most = has_few ? 4 * tile_points : int{chunk_points};
    for (const Chunk& whole : chunks_) {
      for (int start = 0; start < whole.points; start += most) {
        pieces_.push_back({whole.first + start,
                           state_offset(whole, models_[whole.model].model.rows(), start),
                           whole.index, std::min(most, whole.points - start), whole.model});
      }
    }
    if constexpr (std::is_same_v<T, double>) {
      kernels_ = kernel_set(instruction_set_).double_precision;
    } else {
      kernels_ = kernel_set(instruction_set_).single_precision;
    }
  }

  [[nodiscard]] std::string description() const override {
    return std::string(name(instruction_set_)) + ", " + std::to_string(threads_) +
           (threads_ == 1 ? " thread" : " threads");
  }
  [[nodiscard]] Location location() const override { return Location::host; }
  [[nodiscard]] bool reaches(const void* /*memory*/) const override { return false; }

  std::shared_ptr<void> allocate(std::size_t bytes) override { return cpu::allocate(bytes); }
  void clear(void* memory, std::size_t bytes) override {
    // In parallel, so that each page is first touched near a thread that will use it.
    constexpr std::size_t piece = std::size_t{2} << 20;
    in_parallel(static_cast<Index>((bytes + piece - 1) / piece), threads_, [&](Index i) {
      const std::size_t first = static_cast<std::size_t>(i) * piece;
      std::memset(static_cast<char*>(memory) + first, 0, std::min(piece, bytes - first));
    });
  }
  void fill(double* values, Index count, double value) override {
    std::fill_n(values, count, value);
  }
  void upload(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  void download(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  void copy(void* to, const void* from, std::size_t bytes) override {
    std::memcpy(to, from, bytes);
  }
  void synchronize() override {}

  Index first_outside(ConstArray values, Interval interval) override {
    return cpu::first_outside(values, interval, instruction_set_, threads_);
  }

  void step(const StepJob& job) override {
    set_paces(&job.dt, 1);
    std::vector<StoredModel<T>> crept;
    for (std::size_t m = 0; m < models_.size() && job.has_crept; ++m)
      crept.push_back({after_creep(models_[m].model)});
    compute(std::ssize(pieces_), threads_, [&](Index i) {
      const Chunk& chunk = pieces_[i];
      kernels_.step((job.has_crept ? crept : models_)[chunk.model].model, chunk, job,
                    paces_[chunk.model].data());
    });
  }

  void advance(const BatchJob& job, const TotalsSink& sink) override {
    const Index chunks = std::ssize(chunks_);
    const Index window = window_steps(job.steps, chunks * Index{sizeof(Balance)});
    totals_.resize(job.lengths != nullptr ? window * chunks : chunks);
    for (Index first = 0; first < job.steps; first += window) {
      const BatchJob part = job.window(first, std::min(window, job.steps - first));
      set_paces(part.dts, part.steps);
      compute(chunks, threads_, [&](Index i) {
        const Chunk& chunk = chunks_[i];
        kernels_.advance(models_[chunk.model].model, chunk, part, paces_[chunk.model].data(),
                         &totals_[i], chunks);
      });
      if (job.lengths != nullptr) sink(totals_.data(), part.steps);
    }
  }

  void heat(const HeatJob& job) override {
    const auto heat_tile = kernel_set(instruction_set_).heat->of_tile;
    const bool worth_threads = job.points > Index{chunk_points};
    compute(job.tiles, worth_threads ? threads_ : 1, [&](Index tile) { heat_tile(job, tile); });
  }

  void run(const TeamJob& any) override {
    std::visit(
        [&]<class Job>(const Job& job) {
          const auto of_item =
              std::get<CpuHeatKernels::OfItem<Job>>(kernel_set(instruction_set_).heat->of_teams);
          compute(job.items(), job.items() > 3 ? threads_ : 1, [&](Index i) { of_item(job, i); });
        },
        any);
  }
  void run(const ItemJob& any) override {
    std::visit(
        [&]<class Job>(const Job& job) {
          constexpr Index run = std::is_same_v<Job, HarmonicJob> ? 1
                                : std::is_same_v<Job, GatherJob> ? 16
                                                                 : 256;
          const Index runs = (job.items() + run - 1) / run;
          compute(runs, runs > 8 ? threads_ : 1, [&](Index i) {
            for (Index item = i * run, end = std::min(item + run, job.items()); item < end; ++item)
              job(item);
          });
        },
        any);
  }

  void sum(const SumJob& job) override {
    const bool worth_threads = job.bounds[job.segments] > Index{chunk_points};
    compute(job.segments, worth_threads ? threads_ : 1, [&](Index segment) {
      double sum = 0;
      for (Index i = job.bounds[segment]; i < job.bounds[segment + 1]; ++i) sum += job(i);
      job.sums[segment] = sum;
    });
  }

  [[nodiscard]] double busy_seconds() const override { return busy_.count(); }

private:
  template <class Work>
  void compute(Index count, int threads, const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    in_parallel(count, threads, work);
    busy_ += std::chrono::steady_clock::now() - start;
  }

  void set_paces(const double* dts, Index steps) {
    for (std::size_t m = 0; m < models_.size(); ++m) {
      const Index size = Pace<T>::size(models_[m].model.chain.cells);
      if (std::ssize(paces_[m]) < steps * size) paces_[m].resize(steps * size);
      for (Index step = 0; step < steps; ++step) {
        Pace<T>::fill(&paces_[m][step * size], dts[step], models_[m].time_constants);
      }
    }
  }

  std::vector<StoredModel<T>> models_;
  std::vector<Chunk> chunks_;
  std::vector<Chunk> pieces_;  ///< what threads share out in a single step, which sums nothing
  InstructionSet instruction_set_;
  int threads_;
  CpuKernels<T> kernels_{};
  std::vector<std::vector<T>> paces_;  ///< [model][step]
  std::vector<Balance> totals_;
  std::chrono::duration<double> busy_{};
};

}  // namespace

Index first_outside(ConstArray values, Interval interval, InstructionSet set, int threads) {
  constexpr Index piece = 1 << 15;
  const auto count = static_cast<Index>(values.size);
  if (count > piece) {
    const auto all_inside = kernel_set(set).all_inside;
    std::atomic<bool> good = true;
    in_parallel((count + piece - 1) / piece, threads, [&](Index i) {
      if (!all_inside(values.data + i * piece, std::min(piece, count - i * piece), interval)) {
        good = false;
      }
    });
    if (good) return count;
  } else if (kernel_set(set).all_inside(values.data, count, interval)) {
    return count;
  }
  const auto inside = [&](double x) { return interval.contains(x); };
  return std::find_if_not(values.data, values.data + count, inside) - values.data;
}

std::unique_ptr<Device> make_device(Layout layout, const Options& options) {
  return std::visit(
      [&]<class T>(std::vector<StoredModel<T>>& models) -> std::unique_ptr<Device> {
        return std::make_unique<CpuDevice<T>>(std::move(models), std::move(layout.chunks), options);
      },
      layout.models);
}

}  // namespace rohf::kernels::cpu
