// What rohf/_case.py builds on.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "host/bindings/python/bound_engine.hpp"
#include "host/bindings/python/documented.hpp"
#include "host/bindings/python/signals.hpp"
#include "host/formats/output_file.hpp"
#include "host/solve/values.hpp"
#include "host/study/run_study.hpp"
#include "host/write/publish.hpp"

namespace rohf::python {
namespace {

using namespace nb::literals;

nb::bytes to_bytes_object(const std::string& text) { return nb::bytes(text.data(), text.size()); }

std::string from_bytes_object(nb::handle object) {
  const auto bytes = nb::cast<nb::bytes>(object);
  return {bytes.c_str(), bytes.size()};
}

/// A name in a case, or a file's, need not be UTF-8.
nb::object to_str(const std::string& text) {
  return to_bytes_object(text).attr("decode")("utf-8", "replace");
}

nb::tuple state_of(const Case& own) {
  nb::dict held;
  for (const auto& [key, text] : *own.parts().holdings)
    held[to_bytes_object(key)] = to_bytes_object(*text);
  const Yaml& yaml = own.parts().yaml;
  return nb::make_tuple(to_bytes_object(yaml.dump()), yaml.source(), held);
}

void restore_case(Case* self, const nb::tuple& state) {
  const auto held = std::make_shared<Holdings>();
  for (const auto& [key, text] : nb::cast<nb::dict>(state[2]))
    held->emplace(from_bytes_object(key),
                  std::make_shared<const std::string>(from_bytes_object(text)));
  const Yaml yaml = Yaml::parse(from_bytes_object(state[0]), nb::cast<Path>(state[1]));
  new (self) Case(make_case(yaml.without_lines(), held));
}

/// With the reason, if it stopped early.
std::pair<Result, std::string> run_in_memory(const Case& own, const std::string& backend,
                                             const std::string& precision, int threads,
                                             int device) {
  const Options options{.backend = parse_backend(backend),
                        .precision = parse_precision(precision),
                        .threads = threads,
                        .device = device};
  return until_signal([&](const std::function<bool()>& interrupted) {
    try {
      return std::pair(own.run(options, interrupted), std::string());
    } catch (const Stopped& stopped) {
      return std::pair(stopped.result(), std::string(stopped.what()));
    }
  });
}

nb::dict as_dict(const std::vector<ResultColumn>& columns) {
  nb::dict table;
  for (const ResultColumn& column : columns) {
    nb::list texts;
    for (const std::string& text : column.texts) texts.append(to_str(text));
    const NumpyArray numbers = ArrayPool().take({column.numbers.size()});
    std::ranges::copy(column.numbers, numbers.data());
    const nb::object values = column.texts.empty()
                                  ? nb::cast(numbers)
                                  : nb::module_::import_("numpy").attr("array")(texts);
    table[to_str(column.name)] = column.is_whole ? values.attr("astype")("int64") : values;
  }
  return table;
}

/// `text` is the study's, unless it is to be read from `source`.
study::Findings run_a_study(const std::optional<std::string>& text, const Path& source,
                            std::optional<Case> given, const std::optional<Path>& out, bool resume,
                            const std::string& backend, const std::string& precision, int threads,
                            int device) {
  RunOptions options{.engine = {.backend = parse_backend(backend),
                                .precision = parse_precision(precision),
                                .threads = threads,
                                .device = device},
                     .folder = out.value_or(""),
                     .resume = resume};
  return until_signal([&](const std::function<bool()>& interrupted) {
    options.interrupted = interrupted;
    const Yaml yaml = text ? Yaml::parse(*text, absolute(source / "(study)")).without_lines()
                           : Yaml::read(source);
    auto findings = study::run_members(std::make_shared<const study::Plan>(yaml, std::move(given)),
                                       options, Ranks());
    if (!findings) throw Error("the study has no results");
    return std::move(*findings);
  });
}

void bind_study(nb::module_& module) {
  using study::Findings;
  Documented<Findings>(module, "_Findings")
      .def("summary", [](const Findings& self) { return to_str(summary_json(self)); })
      .def("members",
           [](const Findings& self) {
             const DataTable table = members_table(self);
             std::vector<ResultColumn> columns;
             columns.reserve(table.columns.size());
             for (const DataTable::Column& column : table.columns)
               columns.push_back(filled(column, table.rows));
             return as_dict(columns);
           })
      .def("html", [](const Findings& self) { return to_str(study_card(self)); })
      .def(
          "write",
          [](const Findings& self, const Path& folder) {
            const FolderLock lock(folder);
            require_room(self.plan(), folder);
            write_files(self, folder);
          },
          "folder"_a);
  module.def("study", run_a_study, "text"_a.none(), "source"_a, "case"_a.none(), "out"_a.none(),
             "resume"_a, "backend"_a, "precision"_a, "threads"_a, "device"_a);
}

void publish(const nb::dict& files, const Path& folder, const std::vector<Path>& inputs) {
  std::map<std::string, std::string> named;
  for (const auto& [name, bytes] : files)
    named[nb::cast<std::string>(name)] = from_bytes_object(bytes);
  Notes notes;
  for (const Path& input : inputs) notes.file(input);
  publish_files(named, folder, notes);
}

}  // namespace

void bind_case(nb::module_& module) {
  using Released = nb::call_guard<nb::gil_scoped_release>;
  Documented<Case>(module, "_Case")
      .def_static("load", &Case::load, "file"_a, Released())
      .def_static("parse", &Case::parse, "text"_a, "folder"_a, Released())
      .def(
          "changed",
          [](const Case& self, const std::vector<std::pair<std::string, std::string>>& pairs) {
            std::vector<Change> changes;
            changes.reserve(pairs.size());
            for (const auto& [path, value] : pairs) changes.emplace_back(path, value);
            return self.changed(changes);
          },
          "changes"_a, Released())
      .def("json", &Case::json)
      .def("source", [](const Case& self) { return self.parts().yaml.source(); })
      .def("run", run_in_memory, "backend"_a, "precision"_a, "threads"_a, "device"_a)
      .def("__getstate__", state_of)
      .def("__setstate__", restore_case);
  Documented<Result>(module, "_Result")
      .def("summary", &Result::summary)
      .def("tables", &Result::tables)
      .def(
          "table",
          [](const Result& self, const std::string& name) { return as_dict(self.table(name)); },
          "name"_a)
      .def("html", [](const Result& self) { return to_str(self.html()); })
      .def("write", &Result::write, "folder"_a, Released())
      .def("inputs", [](const Result& self) {
        std::vector<Path> paths;
        for (const FileNote& file : self.parts().plan->notes.files) paths.push_back(file.path);
        return paths;
      });
  bind_study(module);
  module.def("publish", publish, "files"_a, "folder"_a, "inputs"_a);
  module.def(
      "on_one_line", [](const std::string& text) { return Yaml::parse(text, "text").dump(); },
      "text"_a);
}

}  // namespace rohf::python
