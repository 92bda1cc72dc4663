

#include "kernels/cuda/courier.hpp"
#include "kernels/cuda/window.hpp"
#include "kernels/device.hpp"

namespace rohf::kernels::cuda {
namespace {

/// The device must be current while this is made.
template <class T>
class CudaDevice final : public Device {
public:
  CudaDevice(std::vector<StoredModel<T>> models, std::vector<Chunk> chunks, const Options& options)
      : device_(options.device),
        stream_(static_cast<cudaStream_t>(options.stream)),
        chunks_(std::move(chunks)),
        courier_(stream_) {
    try {
      for (std::size_t m = 0; m < models.size(); ++m) {
        load_model(std::move(models[m]), static_cast<int>(m));
      }
    } catch (...) {
      drain(device_);
      throw;
    }
  }
  ~CudaDevice() override { drain(device_); }

  [[nodiscard]] std::string description() const override { return survey().devices.at(device_); }
  [[nodiscard]] Location location() const override { return Location::device; }
  [[nodiscard]] bool reaches(const void* memory) const override {
    cudaPointerAttributes attributes{};
    check(cudaPointerGetAttributes(&attributes, memory), "look up an address");
    return attributes.type == cudaMemoryTypeManaged ||
           (attributes.type == cudaMemoryTypeDevice && attributes.device == device_);
  }

  std::shared_ptr<void> allocate(std::size_t bytes) override {
    const DeviceScope scope(device_);
    std::shared_ptr<void> memory = cuda::allocate(bytes);
    clear(memory.get(), bytes);
    return memory;
  }
  void clear(void* memory, std::size_t bytes) override {
    const DeviceScope scope(device_);
    check(cudaMemsetAsync(memory, 0, bytes, stream_), "clear memory");
  }
  void fill(double* values, Index count, double value) override {
    const DeviceScope scope(device_);
    cuda::fill(values, count, value, stream_);
  }
  void upload(void* to, const void* from, std::size_t bytes) override {
    const DeviceScope scope(device_);
    courier_.upload(static_cast<char*>(to), static_cast<const char*>(from), bytes);
  }
  void download(void* to, const void* from, std::size_t bytes) override {
    const DeviceScope scope(device_);
    courier_.download(static_cast<char*>(to), static_cast<const char*>(from), bytes);
  }
  void copy(void* to, const void* from, std::size_t bytes) override {
    const DeviceScope scope(device_);
    copy_async(to, from, bytes, cudaMemcpyDeviceToDevice, stream_);
  }
  void synchronize() override {
    const DeviceScope scope(device_);
    check(cudaStreamSynchronize(stream_), "finish its work");
  }

  void await_writes(const void* host_memory) override {
    cudaPointerAttributes attributes{};
    check(cudaPointerGetAttributes(&attributes, host_memory), "look up an address");
    if (attributes.type != cudaMemoryTypeUnregistered) synchronize();
  }

  Index first_outside(ConstArray values, Interval interval) override {
    if (values.location == Location::host) {
      return cpu::first_outside(values, interval, host_instruction_set_, cpu::default_threads());
    }
    const DeviceScope scope(device_);
    auto* on_device = static_cast<unsigned long long*>(first_outside_.get());
    unsigned long long first = values.size;
    upload(on_device, &first, sizeof first);
    launch_find_outside(values.data, static_cast<Index>(values.size), interval, on_device, stream_);
    download(&first, on_device, sizeof first);
    return static_cast<Index>(first);
  }

  void step(const StepJob& job) override {
    const DeviceScope scope(device_);
    for (const Loaded& loaded : models_) {
      PaceParameter<T> pace{};
      Pace<T>::fill(pace.numbers, job.dt, loaded.time_constants);
      Launcher<T>::step(job.has_crept ? after_creep(loaded.model) : loaded.model, loaded.list, job,
                        pace, stream_);
    }
  }

  void advance(const BatchJob& job, const TotalsSink& sink) override {
    const DeviceScope scope(device_);
    const bool wants_totals = job.lengths != nullptr;
    const Index block_bytes =
        std::ssize(chunks_) * blocks_per_chunk * Index{sizeof(BlockTotals<T>)};
    // A batch goes in several windows, so that the GPU computes one while the host packs the next
    // and adds up the last. With this many steps each, the state's traffic stays small.
    constexpr Index windows = 4;
    constexpr Index fewest_steps = 16;
    const Index length =
        std::min(window_steps(job.steps,
                              block_bytes + windows * (input_bytes(job, 2) - input_bytes(job, 1))),
                 std::max(fewest_steps, (job.steps + windows - 1) / windows));
    if (wants_totals && block_totals_bytes_ < length * block_bytes) {
      block_totals_ = cuda::allocate(length * block_bytes);
      block_totals_bytes_ = length * block_bytes;
    }
    // Each turn starts one window, then hands on the totals of the one before it.
    Index running = 0;
    for (Index first = 0; first < job.steps || running > 0; first += length) {
      const Index steps = std::clamp(job.steps - first, Index{0}, length);
      Window& before = windows_[turn_];
      if (steps > 0) {
        turn_ = 1 - turn_;
        start(windows_[turn_], job.window(first, steps));
      }
      if (running > 0 && wants_totals) sink(finished_totals(before), running);
      running = steps;
    }
  }

  void heat(const HeatJob& job) override {
    const DeviceScope scope(device_);
    launch_heat(job, stream_);
  }

  void run(const TeamJob& job) override {
    const DeviceScope scope(device_);
    launch_teams(job, stream_);
  }

  void run(const ItemJob& job) override {
    const DeviceScope scope(device_);
    launch_items(job, stream_);
  }

  void sum(const SumJob& job) override {
    const DeviceScope scope(device_);
    sum_segments(job, scratch_, stream_);
  }

private:
  struct Loaded {
    Model<T> model;
    std::vector<double> time_constants;
    ChunkList list;
    std::shared_ptr<void> table, chunks;
  };

  template <class Item>
  std::shared_ptr<void> place(const std::vector<Item>& items) {
    if (items.empty()) return nullptr;
    std::shared_ptr<void> memory = cuda::allocate(items.size() * sizeof(Item));
    courier_.upload(static_cast<char*>(memory.get()), reinterpret_cast<const char*>(items.data()),
                    items.size() * sizeof(Item));
    return memory;
  }

  void load_model(StoredModel<T> stored, int index) {
    std::vector<Chunk> own;
    std::copy_if(chunks_.begin(), chunks_.end(), std::back_inserter(own),
                 [&](const Chunk& chunk) { return chunk.model == index; });
    if (own.empty()) return;
    Loaded loaded{
        stored.model, std::move(stored.time_constants), {}, place(stored.table), place(own)};
    loaded.model.surface.table = static_cast<const T*>(loaded.table.get());
    loaded.list = {static_cast<const Chunk*>(loaded.chunks.get()), std::ssize(own),
                   std::ssize(chunks_)};
    models_.push_back(std::move(loaded));
  }

  /// An upper bound, that grows by the same amount with each step.
  [[nodiscard]] Index input_bytes(const BatchJob& job, Index steps) const {
    const Index padding = static_cast<Index>(Window::padded(1));
    Index bytes = 0;
    for (const Loaded& loaded : models_) {
      bytes += steps * Pace<T>::size(loaded.model.chain.cells) * Index{sizeof(T)} + padding;
    }
    for (const auto source : Sources::all) {
      bytes += Window::travelling(job.sources.*source, steps) * Index{sizeof(double)} + padding;
    }
    return bytes;
  }

  void start(Window& window, BatchJob job) {
    wait_for(window.finished);
    window.inputs.reserve(input_bytes(job, job.steps));
    window.used = 0;
    for (const auto source : Sources::all) window.pack(job.sources.*source, job.steps);
    std::vector<const T*> paces;
    for (const Loaded& loaded : models_) {
      const Index size = Pace<T>::size(loaded.model.chain.cells);
      const auto [host, device] = window.claim<T>(job.steps * size);
      for (Index step = 0; step < job.steps; ++step) {
        Pace<T>::fill(host + step * size, job.dts[step], loaded.time_constants);
      }
      paces.push_back(device);
    }
    job.dts = nullptr;
    const Index totals = job.lengths != nullptr ? job.steps * std::ssize(chunks_) : 0;
    window.totals.reserve(totals * sizeof(Balance));

    copy_async(window.inputs.device.get(), window.inputs.host.get(), window.used,
               cudaMemcpyHostToDevice, upload_stream_.get());
    record(window.uploaded, upload_stream_.get());
    check(cudaStreamWaitEvent(stream_, window.uploaded.get(), 0), "order its streams");
    auto* blocks = static_cast<BlockTotals<T>*>(block_totals_.get());
    for (std::size_t m = 0; m < models_.size(); ++m) {
      Launcher<T>::advance(models_[m].model, models_[m].list, job, paces[m], blocks, stream_);
    }
    if (totals > 0) {
      sum_blocks(blocks, totals, static_cast<Balance*>(window.totals.device.get()), scratch_,
                 stream_);
      copy_async(window.totals.host.get(), window.totals.device.get(), totals * sizeof(Balance),
                 cudaMemcpyDeviceToHost, stream_);
    }
    record(window.finished, stream_);
  }

  static const Balance* finished_totals(const Window& window) {
    wait_for(window.finished);
    return reinterpret_cast<const Balance*>(window.totals.host.get());
  }

  int device_;
  cudaStream_t stream_;
  std::vector<Chunk> chunks_;
  InstructionSet host_instruction_set_ = cpu::instruction_sets().back();
  Courier courier_;
  Stream upload_stream_ = make_stream();
  std::array<Window, 2> windows_;
  std::size_t turn_ = 0;
  std::vector<Loaded> models_;
  Scratch scratch_;
  std::shared_ptr<void> first_outside_ = cuda::allocate(sizeof(unsigned long long));
  std::shared_ptr<void> block_totals_;
  Index block_totals_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Device> make_device(Layout layout, const Options& options) {
  const DeviceScope scope(options.device);
  return std::visit(
      [&]<class T>(std::vector<StoredModel<T>>& models) -> std::unique_ptr<Device> {
        return std::make_unique<CudaDevice<T>>(std::move(models), std::move(layout.chunks),
                                               options);
      },
      layout.models);
}

}  // namespace rohf::kernels::cuda
