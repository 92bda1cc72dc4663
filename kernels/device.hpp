#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "kernels/jobs.hpp"

namespace rohf::kernels {

// Only what makes or runs these needs their insides, and with those the physics of heat.
struct HeatJob;
struct TeamJob;
struct ItemJob;

/// A model, with the parts of it that stay on the host or need memory of their own.
template <class T>
struct StoredModel {
  Model<T> model;  ///< its table pointer is for the device to set
  std::vector<T> table;
  std::vector<double> time_constants;
};

/// What a device is set up with.
struct Layout {
  std::variant<std::vector<StoredModel<double>>, std::vector<StoredModel<float>>> models;
  std::vector<Chunk> chunks;
};

/// Takes the totals, as [step][chunk], of the next `steps` steps of a batch.
using TotalsSink = std::function<void(const Balance* totals, Index steps)>;

/// The most steps that go through the points in one pass. It bounds the memory for totals, and is
/// enough to make the traffic for the state negligible.
inline Index window_steps(Index steps, Index bytes_per_step) {
  constexpr Index most_steps = 256;
  constexpr Index budget = Index{128} << 20;
  return std::min(steps, std::clamp(budget / bytes_per_step, Index{1}, most_steps));
}

/// A back end. Calls take effect in order. Whatever they read from or write to the host is done
/// with when they return; the rest may still be running.
class Device {
public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] virtual std::string description() const = 0;
  [[nodiscard]] virtual Location location() const = 0;
  /// Whether memory that a caller says is on the device really is.
  [[nodiscard]] virtual bool reaches(const void* memory) const = 0;

  /// Zeroed memory, which stays valid after the device has gone.
  [[nodiscard]] virtual std::shared_ptr<void> allocate(std::size_t bytes) = 0;
  virtual void clear(void* memory, std::size_t bytes) = 0;
  virtual void fill(double* values, Index count, double value) = 0;
  virtual void upload(void* to, const void* from_host, std::size_t bytes) = 0;
  virtual void download(void* to_host, const void* from, std::size_t bytes) = 0;
  virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
  virtual void synchronize() = 0;
  /// Returns once no queued work can still be writing to a caller's array on the host.
  virtual void await_writes(const void* /*host_memory*/) {}

  /// The index of the first value outside the interval, or `count`.
  [[nodiscard]] virtual Index first_outside(ConstArray values, Interval interval) = 0;
  /// The sources' values are in this device's memory.
  virtual void step(const StepJob& job) = 0;
  /// The sources' values may be on the host.
  virtual void advance(const BatchJob& job, const TotalsSink& sink) = 0;
  virtual void heat(const HeatJob& job) = 0;
  virtual void run(const TeamJob& job) = 0;
  virtual void run(const ItemJob& job) = 0;
  virtual void sum(const SumJob& job) = 0;

  /// How long the host has spent in the calls that compute. A GPU's only queue their work.
  [[nodiscard]] virtual double busy_seconds() const { return 0; }
};

namespace cpu {
std::vector<InstructionSet> instruction_sets();
int default_threads();
double available_bytes();
Index first_outside(ConstArray values, Interval interval, InstructionSet set, int threads);
std::unique_ptr<Device> make_device(Layout layout, const Options& options);
}  // namespace cpu

namespace cuda {
GpuSurvey survey();
/// Why the kernels cannot run on a device, or nothing if they can.
std::string obstacle(int device);
double available_bytes(int device);
/// For Options::stream: one that waits for no other.
std::shared_ptr<void> own_stream(int device);
std::unique_ptr<Device> make_device(Layout layout, const Options& options);
}  // namespace cuda

}  // namespace rohf::kernels
