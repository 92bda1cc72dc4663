#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <thread>

#include "host/study/outcome.hpp"
#include "host/study/plan.hpp"

namespace rohf::study {

/// One rank's threads, which each run a member at a time. On a GPU each has a stream of its own.
class Crew {
public:
  Crew(const Plan& plan, const Options& options, std::size_t size);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  /// Gives up the members that are still running.
  ~Crew();

  void start(std::size_t member);
  /// The members that have finished since the last call. It waits briefly if there are none.
  [[nodiscard]] std::vector<Outcome> finished();

private:
  void work(const Plan& plan, const Options& options);
  void dismiss();

  std::mutex mutex_;
  std::condition_variable has_work_, has_outcome_;
  std::deque<std::size_t> waiting_;
  std::vector<Outcome> finished_;
  std::atomic<bool> is_dismissed_ = false;
  std::vector<std::shared_ptr<void>> streams_;
  std::vector<std::thread> threads_;
};

}  // namespace rohf::study
