#include "host/study/crew.hpp"

#include <omp.h>

#include <utility>

#include "kernels/device.hpp"

namespace rohf::study {

Crew::Crew(const Plan& plan, const Options& options, std::size_t size) {
  try {
    for (std::size_t i = 0; i < size; ++i) {
      Options own = options;
      own.threads = std::max(1, options.threads / static_cast<int>(size));
      if (options.backend == Backend::cuda)
        own.stream = streams_.emplace_back(kernels::cuda::own_stream(options.device)).get();
      threads_.emplace_back([this, &plan, own] { work(plan, own); });
    }
  } catch (...) {
    dismiss();
    throw;
  }
}

Crew::~Crew() { dismiss(); }

void Crew::dismiss() {
  {
    const std::lock_guard lock(mutex_);
    is_dismissed_ = true;
  }
  has_work_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Crew::start(std::size_t member) {
  const std::lock_guard lock(mutex_);
  waiting_.push_back(member);
  has_work_.notify_one();
}

std::vector<Outcome> Crew::finished() {
  std::unique_lock lock(mutex_);
  has_outcome_.wait_for(lock, std::chrono::milliseconds(5), [&] { return !finished_.empty(); });
  return std::exchange(finished_, {});
}

void Crew::work(const Plan& plan, const Options& options) {
  omp_set_num_threads(options.threads);
  RunOptions how{options};
  how.interrupted = [this] { return is_dismissed_.load(); };
  for (std::unique_lock lock(mutex_);;) {
    has_work_.wait(lock, [&] { return is_dismissed_ || !waiting_.empty(); });
    if (is_dismissed_) return;
    const std::size_t member = waiting_.front();
    waiting_.pop_front();
    lock.unlock();
    std::optional<Outcome> outcome = run_member(
        member, [&] { return plan.read(member); }, how);
    lock.lock();
    if (outcome) finished_.push_back(std::move(*outcome));
    has_outcome_.notify_one();
  }
}

}  // namespace rohf::study
