#pragma once

#include <concepts>
#include <cstddef>
#include <iterator>

#pragma GCC visibility push(default)
namespace rohf {

enum class Location { host, device };

/// Contiguous memory that the caller owns, on the host or on the engine's GPU.
template <class T>
struct ArrayView {
  T* data = nullptr;
  std::size_t size = 0;
  Location location = Location::host;

  ArrayView() = default;
  ArrayView(T* first, std::size_t count, Location where = Location::host)
      : data(first), size(count), location(where) {}

  /// Views a vector, an array or a span on the host.
  template <class Range>
  requires requires(Range& range) {
    { std::data(range) } -> std::convertible_to<T*>;
  }
  ArrayView(Range&& range)  // NOLINT(bugprone-forwarding-reference-overload): constrained
      : data(std::data(range)), size(std::size(range)) {}
};

using ConstArray = ArrayView<const double>;
using Array = ArrayView<double>;

}  // namespace rohf
#pragma GCC visibility pop
