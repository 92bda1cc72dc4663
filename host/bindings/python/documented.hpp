#pragma once

/// Docstrings are written once, in rohf/_core.pyi, where editors find them. help() gets them here.

#include <nanobind/nanobind.h>

#include <string>

namespace rohf::python {

/// The text of rohf/_core.pyi, which the build embeds.
std::string_view stubs();
/// Of a class, of one of its members, or with no `type` of a function. Empty if it has none.
std::string docstring(std::string_view type, std::string_view member = "");

/// A nanobind class whose members get their docstrings.
template <class T>
class Documented {
public:
  Documented(nanobind::module_& module, const char* name)
      : name_(name), type_(module, name, docstring(name).c_str()) {}

  template <class... Rest>
  Documented& def(const char* name, Rest&&... rest) {
    type_.def(name, std::forward<Rest>(rest)..., docstring(name_, name).c_str());
    return *this;
  }
  template <class... Rest>
  Documented& def_static(const char* name, Rest&&... rest) {
    type_.def_static(name, std::forward<Rest>(rest)..., docstring(name_, name).c_str());
    return *this;
  }
  template <class Getter>
  Documented& def_prop_ro(const char* name, Getter&& getter) {
    type_.def_prop_ro(name, std::forward<Getter>(getter), docstring(name_, name).c_str());
    return *this;
  }
  Documented& def_ro(const char* name, double T::*member) {
    return def_prop_ro(name, [member](const T& self) { return self.*member; });
  }

private:
  const char* name_;
  nanobind::class_<T> type_;
};

}  // namespace rohf::python
