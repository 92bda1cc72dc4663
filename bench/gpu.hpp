#pragma once

/// What the benchmark needs of a GPU besides the engine. All of it uses the default stream.

#include <functional>
#include <memory>
#include <span>

namespace rohf::bench::gpu {

std::shared_ptr<double> upload(std::span<const double> values);
void download(const double* from, std::span<double> values);
/// a = b + 3 c.
void triad(double* a, const double* b, const double* c, std::size_t count);
/// The time between two events, one queued before the work and one after it.
double seconds(const std::function<void()>& work);

}  // namespace rohf::bench::gpu
