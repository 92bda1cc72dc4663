#include "host/bindings/python/arrays.hpp"

#include <fmt/core.h>
#include <nanobind/stl/string.h>

#include <algorithm>
#include <numeric>

#include "kernels/cpu/machine.hpp"

namespace rohf::python {

namespace {

bool is_plain_array(nb::handle object) {
  static const nb::handle numpy_array =
      nb::object(nb::module_::import_("numpy").attr("ndarray")).release();
  return object.type().is(numpy_array);
}

/// An array in a GPU's memory as a DLPack capsule that is safe to use on a stream, or else the
/// object itself.
nb::object ready_on(nb::handle object, void* stream, bool is_written = false) {
  if (is_plain_array(object)) return nb::borrow(object);
  return nb::module_::import_("rohf._arrays")
      .attr("ready_on")(object, reinterpret_cast<std::uintptr_t>(stream), is_written);
}

}  // namespace

void warn(const std::string& message) {
  nb::module_::import_("warnings")
      .attr("warn")(message, nb::module_::import_("rohf._arrays").attr("InputWarning"));
}

nb::object in_si(nb::handle object, const char* what) {
  if (nb::isinstance<nb::float_>(object)) return nb::borrow(object);
  try {
    return nb::module_::import_("rohf._units").attr("in_si")(object);
  } catch (const nb::python_error& failure) {
    if (!failure.matches(PyExc_Exception)) throw;
    throw InputError(
        fmt::format("{} cannot be taken in SI units: {}", what, nb::str(failure.value()).c_str()));
  }
}

Readable readable(nb::handle given, const char* what, void* stream) {
  Readable array;
  if (is_plain_array(given) && nb::try_cast(given, array, false)) return array;
  const nb::object object = in_si(given, what);
  if (nb::hasattr(object, "mask") &&
      nb::cast<bool>(nb::module_::import_("numpy.ma").attr("is_masked")(object))) {
    throw InputError(fmt::format(
        "{} has masked values, which would be used as they are: fill them in first", what));
  }
  if (nb::try_cast(ready_on(object, stream), array, false) && array.is_valid()) return array;
  try {
    const nb::module_ numpy = nb::module_::import_("numpy");
    const nb::object converted = numpy.attr("asarray")(object).attr("astype")(
        "float64", nb::arg("order") = "C", nb::arg("casting") = "same_kind");
    return nb::cast<Readable>(converted);
  } catch (const nb::python_error& failure) {
    if (!failure.matches(PyExc_Exception)) throw;
    throw InputError(fmt::format("{} must be real numbers, and on a GPU contiguous float64: {}",
                                 what, nb::str(failure.value()).c_str()));
  }
}

Writable writable(nb::handle object, const char* what, void* stream) {
  Writable array;
  if (!is_plain_array(object) && !in_si(object, what).is(object))
    throw InputError(fmt::format(
        "{} carries a unit, and would get numbers in SI units: give a plain array", what));
  if (!nb::try_cast(ready_on(object, stream, true), array, false) || !array.is_valid()) {
    throw InputError(fmt::format("{} must be a writable, contiguous array of float64", what));
  }
  return array;
}

std::span<const double> on_host(const Readable& array, const char* what) {
  if (view_of(array).location != Location::host) {
    throw InputError(fmt::format("{} must be in host memory", what));
  }
  return {array.data(), array.size()};
}

HeldInput to_input(nb::handle object, const char* what, std::size_t points, std::size_t steps,
                   void* stream) {
  if (nb::isinstance<nb::float_>(object)) return {nb::cast<double>(object), {}};
  if (nb::isinstance<HeldInput>(object)) {
    auto held = nb::cast<HeldInput>(object);
    if (held.source.is_valid()) readable(held.source, what, stream);
    const std::size_t groups = held.input.grouping().groups();
    if (groups > 0 && held.array.ndim() == 2 && held.array.size() > groups &&
        held.array.shape(1) != groups) {
      throw InputError(fmt::format("{} has the shape ({}, {}), but needs a row a step of {} groups",
                                   what, held.array.shape(0), held.array.shape(1), groups));
    }
    return held;
  }
  const Readable array = readable(object, what, stream);
  if (steps > 1 && steps == points && array.ndim() == 1 && array.size() == points) {
    warn(fmt::format(
        "{0} has {1} values, and there are as many steps as points: it is taken as a value a "
        "point. For a value a step give it the shape ({1}, 1), and for a value a point (1, {1}).",
        what, points));
  }
  const bool has_rows = steps > 1 && array.ndim() == 2 && array.shape(0) == steps &&
                        (array.shape(1) == 1 || array.shape(1) == points);
  const std::size_t width = has_rows ? array.shape(1) : array.size();
  if (width != 1 && width != points) {
    throw InputError(fmt::format(
        "{} has {} values, but needs 1 or {}{}", what, width, points,
        steps > 1 ? fmt::format(", or the shape ({0}, 1) or ({0}, {1})", steps, points) : ""));
  }
  return {width == 1 ? Input::uniform(view_of(array)) : Input(view_of(array)), array};
}

NumpyArray ArrayPool::take(std::initializer_list<std::size_t> shape) {
  constexpr std::size_t most_blocks = 32;
  const std::size_t size =
      std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
  const auto free = std::find_if(blocks_.begin(), blocks_.end(), [&](const Block& block) {
    return block.size == size && block.memory.use_count() == 1;
  });
  using Share = std::shared_ptr<void>;
  auto share = std::make_unique<Share>(
      free != blocks_.end() ? free->memory : kernels::cpu::allocate(size * sizeof(double)));
  if (free == blocks_.end()) blocks_.push_back({size, *share});
  if (blocks_.size() > most_blocks) blocks_.erase(blocks_.begin());
  void* const data = share->get();
  const nb::capsule owner(share.release(),
                          [](void* held) noexcept { delete static_cast<Share*>(held); });
  return {data, shape, owner};
}

}  // namespace rohf::python
