#pragma once

/// Between Python's arrays and the engine's views.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <span>
#include <vector>

#include "rohf/input.hpp"

namespace rohf::python {

namespace nb = nanobind;

using Readable = nb::ndarray<const double, nb::c_contig>;
using Writable = nb::ndarray<double, nb::c_contig>;
using NumpyArray = nb::ndarray<nb::numpy, double>;

/// The object itself, unless it carries a unit: then its plain numbers in SI units.
nb::object in_si(nb::handle object, const char* what);

/// An argument that is one number, which may carry a unit.
struct Number {
  double value = 0;
  operator double() const { return value; }
};

/// Views contiguous float64 memory, on the host or through DLPack on a GPU. Anything else that
/// NumPy can convert is copied. `what` names it in errors. An array on a GPU is
/// made ready on `stream`.
Readable readable(nb::handle object, const char* what, void* stream = nullptr);
/// Never a copy, which the caller would not see.
Writable writable(nb::handle object, const char* what, void* stream);
std::span<const double> on_host(const Readable& array, const char* what);

template <class T, class... Traits>
ArrayView<T> view_of(const nb::ndarray<T, Traits...>& array) {
  const bool host = array.device_type() == nb::device::cpu::value ||
                    array.device_type() == nb::device::cuda_host::value;
  return {array.data(), array.size(), host ? Location::host : Location::device};
}

/// Whether a GPU's queued work may still be writing to it, although it is on the host.
template <class Array>
bool is_pinned(const Array& array) {
  return array.is_valid() && array.device_type() == nb::device::cuda_host::value;
}

/// Issues a rohf.InputWarning, which the caller's filters may turn into an exception.
void warn(const std::string& message);

/// An Input, with the array that it views.
struct HeldInput {
  Input input;
  Readable array;
  nb::object source{};  ///< an array on a GPU, which each step has to make ready anew
};

/// A number, an array or a HeldInput. With several `steps`, an array of two dimensions has a row a
/// step.
HeldInput to_input(nb::handle object, const char* what, std::size_t points, std::size_t steps,
                   void* stream);

/// Makes result arrays. The memory of one that Python has let go of is used again, which spares the
/// page faults of fresh memory: they would cost as much as the step.
class ArrayPool {
public:
  NumpyArray take(std::initializer_list<std::size_t> shape);

private:
  struct Block {
    std::size_t size;
    std::shared_ptr<void> memory;  ///< shared with the array that has it, if any
  };
  std::vector<Block> blocks_;
};

}  // namespace rohf::python

template <>
struct nanobind::detail::type_caster<rohf::python::Number> {
  NB_TYPE_CASTER(rohf::python::Number, const_name("float"))

  bool from_python(handle source, std::uint8_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    try {
      return try_cast(rohf::python::in_si(source, "a number"), value.value);
    } catch (const std::exception&) {
      return false;
    }
  }
};
