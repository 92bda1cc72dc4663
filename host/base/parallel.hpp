#pragma once

#include <omp.h>

#include <exception>
#include <vector>

namespace rohf {

/// Runs independent jobs on `threads` threads (0: all), then throws the first job's error, if any.
template <class Job>
void for_each_in_parallel(std::size_t jobs, int threads, const Job& job) {
  std::vector<std::exception_ptr> failures(jobs);
#pragma omp parallel for schedule(dynamic) \
    num_threads(threads > 0 ? threads : omp_get_max_threads())
  for (std::size_t i = 0; i < jobs; ++i) {
    try {
      job(i);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace rohf
