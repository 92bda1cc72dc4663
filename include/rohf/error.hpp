#pragma once

#include <stdexcept>

#pragma GCC visibility push(default)
namespace rohf {

/// A failure that is not the caller's doing: a device fault, a full disk.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Bad input or usage. The message names the file and line, or the quantity and point.
class InputError : public Error {
public:
  using Error::Error;
};

}  // namespace rohf
#pragma GCC visibility pop
