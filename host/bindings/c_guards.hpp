#pragma once

/// What stands between a C caller and C++: checks of its arguments, and a catch for every
/// exception.

#include <array>
#include <cstdio>
#include <string>
#include <vector>

#include "rohf/error.hpp"
#include "rohf/options.hpp"
#include "rohf/quantities.hpp"
#include "rohf/rohf.h"

namespace rohf::c_interface {

/// Of a fixed size, so that running out of memory can be reported too.
inline thread_local std::array<char, 1024> last_error{};

template <class Action>
rohf_status guarded(const Action& action) noexcept {
  const auto fail = [](const char* cause, rohf_status status) {
    std::snprintf(last_error.data(), last_error.size(), "%s", cause);
    return status;
  };
  try {
    action();
    return ROHF_OK;
  } catch (const InputError& failure) {
    return fail(failure.what(), ROHF_BAD_INPUT);
  } catch (const std::exception& failure) {
    return fail(failure.what(), ROHF_FAILURE);
  } catch (...) {
    return fail("an unknown failure", ROHF_FAILURE);
  }
}

template <class T>
T& given(T* pointer, const char* what) {
  if (pointer == nullptr) throw InputError(std::string(what) + " is a null pointer");
  return *pointer;
}

template <class Enumeration>
Enumeration one_of(int value, int last, const char* what) {
  if (value < 0 || value > last) {
    throw InputError(std::string(what) + " is " + std::to_string(value) +
                     ", which rohf.h does not list");
  }
  return static_cast<Enumeration>(value);
}

inline Options to_options(const rohf_options* options) {
  if (options == nullptr) return {};
  return {.backend = one_of<Backend>(options->backend, ROHF_CUDA, "the back end"),
          .precision = one_of<Precision>(options->precision, ROHF_SINGLE, "the precision"),
          .threads = options->threads,
          .device = options->device,
          .stream = options->stream};
}

/// Hands over what `make` returns; on failure the handle is null.
template <class Handle, class Make>
rohf_status create(Handle** handle, const Make& make) {
  return guarded([&] {
    given(handle, "the place for the handle") = nullptr;
    *handle = new Handle{make()};
  });
}

/// The energy of the loss that a power names, or with ROHF_P_TOTAL of all, from an engine or a
/// magnet.
template <class Source>
void read_loss(const Source& source, int quantity, size_t first, size_t count, double* energies) {
  const auto loss = one_of<Quantity>(quantity, quantity_count - 1, "the quantity");
  if (loss != Quantity::p_total && loss_index(loss) < 0)
    throw InputError(std::string(row_of(loss).name) + " is no loss");
  given(energies, "the energies");
  if (count > source.points()) throw InputError("there are fewer points than that");
  std::vector<Ledger> ledgers(count);
  source.read_ledgers(first, ledgers);
  for (const Ledger& ledger : ledgers)
    *energies++ = loss == Quantity::p_total ? ledger.total() : ledger[loss];
}

}  // namespace rohf::c_interface
