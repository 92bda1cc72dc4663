#include "host/bindings/python/arrays.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "kernels/cpu/machine.hpp"

namespace rohf::python {

Readable readable(nb::handle object, const char* what) {
  Readable array;
  if (nb::try_cast(object, array, false) && array.is_valid()) return array;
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

Writable writable(nb::handle object, const char* what) {
  Writable array;
  if (!nb::try_cast(object, array, false) || !array.is_valid()) {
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

HeldInput to_input(nb::handle object, const char* what, std::size_t points, std::size_t steps) {
  if (nb::isinstance<nb::float_>(object)) return {nb::cast<double>(object), {}};
  if (nb::isinstance<HeldInput>(object)) return nb::cast<HeldInput>(object);
  const Readable array = readable(object, what);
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
