#pragma once

#include <nanobind/nanobind.h>

#include <functional>

#include "rohf/error.hpp"

namespace rohf::python {

/// Does long work without the GIL. The work gets a function that tells of Ctrl-C, and its Error
/// then gives way to Python's KeyboardInterrupt.
template <class Work>
auto until_signal(const Work& work) {
  bool signalled = false;
  const std::function<bool()> interrupted = [&] {
    const nanobind::gil_scoped_acquire held;
    signalled = PyErr_CheckSignals() != 0;
    return signalled;
  };
  try {
    const nanobind::gil_scoped_release released;
    return work(interrupted);
  } catch (const Error&) {
    if (signalled) throw nanobind::python_error();
    throw;
  }
}

}  // namespace rohf::python
