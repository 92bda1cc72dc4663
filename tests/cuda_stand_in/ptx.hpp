#pragma once

/// What the C++ that translate_ptx.py writes has to call on.

#include <cuda_runtime.h>

#include <cmath>
#include <cstdint>

namespace stand_in::ptx {

/// Instructions that threads have executed.
struct Counts {
  std::uint64_t all = 0, in_double = 0;
};
inline Counts counts;

/// From now on a launch of the kernel with this name runs `thread` in its place.
bool add(const char* name, Translated thread);

// NOLINTBEGIN(performance-no-int-to-ptr): PTX holds addresses in integers
[[gnu::always_inline]] inline void* aligned(std::uint64_t address, std::size_t bytes) {
  if (address % bytes != 0) violation("an address is not aligned");
  return reinterpret_cast<void*>(address);
}
// NOLINTEND(performance-no-int-to-ptr)

inline void* in_shared(std::uint32_t offset, std::size_t bytes, std::size_t declared) {
  alignas(16) static char memory[48 << 10];
  if (offset + bytes > std::min(declared, sizeof memory))
    violation("an address is past the shared memory");
  return aligned(reinterpret_cast<std::uint64_t>(memory + offset), bytes);
}

template <class To, class From>
[[gnu::always_inline]] inline To bits(From value) {
  return __builtin_bit_cast(To, value);
}
/// A NaN gives way to a number, as in PTX.
template <class T>
T least(T a, T b) {
  return b < a || std::isnan(a) ? b : a;
}
template <class T>
T most(T a, T b) {
  return b > a || std::isnan(a) ? b : a;
}
inline bool inverted(bool value) { return !value; }
template <class T>
T inverted(T value) {
  return ~value;
}
template <class T>
T shifted_left(T value, T count) {
  return static_cast<std::uint32_t>(count) < 8 * sizeof(T) ? value << count : 0;
}
template <class T>
T shifted_right(T value, T count) {
  constexpr unsigned width = 8 * sizeof(T);
  return static_cast<std::uint32_t>(count) < width ? value >> count : value >> (width - 1) >> 1;
}
/// `whole`, with the lowest `length` bits of `field` from `position` on.
template <class T>
T inserted(T field, T whole, T position, T length) {
  const T mask = shifted_left<T>(~shifted_left<T>(~T{0}, length & 0xff), position & 0xff);
  return (whole & ~mask) | (shifted_left<T>(field, position & 0xff) & mask);
}
std::uint32_t permuted(std::uint32_t low, std::uint32_t high, std::uint32_t selectors);

struct Shuffled {
  std::uint32_t value;
  bool valid;
};
Shuffled shuffle_down(std::uint32_t value, std::uint32_t distance, std::uint32_t bounds,
                      std::uint32_t members);

}  // namespace stand_in::ptx
