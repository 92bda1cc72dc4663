// rohf._core. Its documentation is in rohf/_core.pyi.

#include <nanobind/operators.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "host/app/commands.hpp"
#include "host/bindings/python/bound_engine.hpp"
#include "host/bindings/python/documented.hpp"
#include "host/bindings/python/signals.hpp"
#include "host/cli/cli.hpp"
#include "host/read/case_file.hpp"
#include "host/read/strand_file.hpp"
#include "host/solve/run_case.hpp"
#include "host/write/fit_files.hpp"

namespace rohf::python {
namespace {

using namespace nb::literals;

Strand strand_of_text(const std::string& text) {
  Reading reading;
  return parse_strand(Yaml::parse(text, "strand"), reading);
}

void bind_strand(nb::module_& module) {
  Documented<Strand>(module, "Strand")
      .def_static(
          "load", [](const Path& name) { return load_strand(name.string()); }, "name"_a)
      .def_static("from_yaml", strand_of_text, "text"_a)
      .def("to_yaml", to_yaml)
      .def("save", save_strand, "path"_a)
      .def_ro("critical_current", &Strand::critical_current)
      .def_ro("base_temperature", &Strand::base_temperature)
      .def_ro("self_field", &Strand::self_field)
      .def_ro("n_value", &Strand::n_value)
      .def_ro("diameter", &Strand::diameter)
      .def_prop_ro("magnetization_cells",
                   [](const Strand& strand) {
                     std::vector<std::tuple<double, double, double, double, double>> cells;
                     for (const auto& [a, kappa, chi, tc, te] : magnetization_cells(strand))
                       cells.emplace_back(a, kappa, chi, tc, te);
                     return cells;
                   })
      .def("__repr__",
           [](const Strand& strand) {
             return fmt::format("<rohf.Strand: {} cells, Ic {:g} A at {:g} K{}>",
                                strand.cells.size(), strand.critical_current,
                                strand.base_temperature,
                                strand.has_magnetization() ? ", with a magnetization" : "");
           })
      .def_prop_ro("cells",
                   [](const Strand& strand) {
                     std::vector<std::tuple<double, double, double>> cells;
                     cells.reserve(strand.cells.size());
                     for (const Cell& cell : strand.cells) {
                       cells.emplace_back(cell.coercivity, cell.weight, cell.time_constant);
                     }
                     return cells;
                   })
      .def(
          "critical_current_at",
          [](const Strand& strand, Number field, Number temperature) {
            return critical_current(strand, field, temperature);
          },
          "field"_a, "temperature"_a)
      .def(
          "matrix_resistance",
          [](const Strand& strand, Number field, Number temperature) {
            return matrix_resistance(strand, field, temperature);
          },
          "field"_a, "temperature"_a)
      .def(
          "__eq__", [](const Strand& a, const Strand& b) { return a == b; }, nb::is_operator())
      .def("__getstate__", to_yaml)
      .def("__setstate__", [](Strand* strand, const std::string& text) {
        new (strand) Strand(strand_of_text(text));
      });
}

std::string run(const Path& case_file, const Path& folder, const std::string& backend,
                const std::string& precision, int threads, std::size_t checkpoint_every,
                bool resume, bool check_step) {
  RunOptions options{{parse_backend(backend), parse_precision(precision), threads},
                     folder,
                     checkpoint_every,
                     0,
                     resume,
                     check_step};
  return until_signal([&](const std::function<bool()>& interrupted) {
    options.interrupted = interrupted;
    return run_case(load_case(case_file), options, Ranks());
  });
}

std::pair<Strand, std::string> fit(const std::vector<Path>& references, const std::string& cells,
                                   const std::string& memory, bool rate_independent,
                                   const std::string& objective,
                                   std::optional<Number> critical_current,
                                   std::optional<Strand> like,
                                   const std::vector<std::optional<Path>>& paths) {
  const auto is_second = [](const std::string& word, const std::vector<std::string>& choices) {
    if (word != choices[0] && word != choices[1]) {
      throw InputError(cite(word) + " is no choice" + suggest(word, choices));
    }
    return word == choices[1];
  };
  FitOptions options{.memory = is_second(memory, {"reversible", "lumped"}) ? MemoryRule::lumped
                                                                           : MemoryRule::reversible,
                     .rate_independent = rate_independent,
                     .weighs_loss = is_second(objective, {"flux", "loss"}),
                     .critical_current = critical_current,
                     .like = std::move(like)};
  const nb::gil_scoped_release released;
  const Fit fitted = app::fit_files(
      {.references = references,
       .options = options,
       .cells = cells,
       .paths = {paths.at(0).value_or(""), paths.at(1).value_or(""), paths.at(2).value_or("")}});
  return {fitted.strand, fit_json(fitted)};
}

}  // namespace
}  // namespace rohf::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's signature
  using namespace rohf;
  using namespace rohf::python;
  const nb::exception<Error> error(module, "Error");
  const nb::tuple bases = nb::make_tuple(error, nb::handle(PyExc_ValueError));
  const nb::exception<InputError> input_error(module, "InputError", bases);
  // A message may hold a file's name, which need not be UTF-8.
  const auto raise_as = [](const std::exception_ptr& failure, void* types) {
    try {
      std::rethrow_exception(failure);
    } catch (const Error& caught) {
      const nb::object text = nb::steal(PyUnicode_DecodeUTF8(
          caught.what(), static_cast<Py_ssize_t>(std::strlen(caught.what())), "backslashreplace"));
      const bool is_input = dynamic_cast<const InputError*>(&caught) != nullptr;
      PyErr_SetObject(PyTuple_GetItem(static_cast<PyObject*>(types), is_input ? 1 : 0), text.ptr());
    }
  };
  nb::register_exception_translator(raise_as, nb::make_tuple(error, input_error).release().ptr());
  error.attr("__doc__") = docstring("Error");
  input_error.attr("__doc__") = docstring("InputError");
  module.attr("__version__") = std::string(version());
  bind_strand(module);
  bind_engine(module);
  bind_case(module);
  bind_magnet(module);
  module.def("presets", preset_names, docstring("", "presets").c_str());
  module.def("run", run, "case"_a, "out"_a, "backend"_a, "precision"_a, "threads"_a,
             "checkpoint_every"_a, "resume"_a, "check_step"_a);
  module.def("fit", fit, "references"_a, "cells"_a, "memory"_a, "rate_independent"_a, "objective"_a,
             "critical_current"_a.none(), "like"_a.none(), "paths"_a);
  module.def(
      "main",
      [](const std::vector<Path>& arguments) {
        return cli::main({arguments.begin(), arguments.end()}, Ranks());
      },
      "arguments"_a, nb::call_guard<nb::gil_scoped_release>());
}
