#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <bit>
#include <cmath>
#include <functional>

#include "host/bindings/python/bound_engine.hpp"
#include "host/bindings/python/documented.hpp"
#include "rohf/files.hpp"

namespace rohf::python {
namespace {

using namespace nb::literals;

void construct(BoundEngine* self, nb::handle strand, std::optional<std::size_t> points,
               const std::string& backend, const std::string& precision, int threads, int device,
               std::uintptr_t stream, bool energies, nb::handle losses, double fill) {
  std::vector<std::pair<Strand, std::size_t>> parts;
  if (points.has_value() != nb::isinstance<Strand>(strand) ||
      (!points && !nb::try_cast(strand, parts))) {
    throw InputError("an engine takes a Strand and its points, or a list of pairs of those");
  }
  if (points) parts.emplace_back(nb::cast<Strand>(strand), *points);
  std::vector<Strand> strands;
  std::vector<Region> regions;
  for (const auto& [type, count] : parts) add_region(type, count, strands, regions);
  const std::string named = nb::isinstance<nb::str>(losses)
                                ? nb::cast<std::string>(losses)
                                : join(nb::cast<std::vector<std::string>>(losses), ",");
  Losses chosen = parse_losses(named);
  if (named != "all" && chosen.interstrand)
    throw InputError("an engine has no cables, and so no interstrand loss: rohf.run has");
  chosen.interstrand = false;
  if (chosen.magnetization && !std::ranges::all_of(strands, &Strand::has_magnetization)) {
    const std::string lack = "a strand lacks the keys 'diameter' and 'magnetization'";
    if (named != "all") throw InputError("the losses include the magnetization, but " + lack);
    warn(lack + ", so that loss is left out for it");
    chosen.magnetization = std::ranges::any_of(strands, &Strand::has_magnetization);
  }
  new (self) BoundEngine(strands, regions,
                         {.backend = parse_backend(backend),
                          .precision = parse_precision(precision),
                          .threads = threads,
                          .device = device,
                          .stream = std::bit_cast<void*>(stream),
                          .energies = energies,
                          .losses = chosen},
                         Fill(fill));
}

Grouping make_grouping(BoundEngine& self, nb::handle group_of_point,
                       std::optional<std::size_t> groups, nb::handle weights) {
  const Readable numbers = readable(group_of_point, "the groups");
  std::vector<std::int32_t> indices;
  std::size_t found = 1;
  for (const double number : on_host(numbers, "the groups")) {
    if (!(number >= 0 && number <= INT32_MAX) || number != std::floor(number)) {
      throw InputError("the group of point " + std::to_string(indices.size()) +
                       " is not a whole number from 0 on");
    }
    indices.push_back(static_cast<std::int32_t>(number));
    found = std::max(found, static_cast<std::size_t>(number) + 1);
  }
  const Readable factors = weights.is_none() ? Readable() : readable(weights, "the weights");
  const std::span<const double> span =
      weights.is_none() ? std::span<const double>() : on_host(factors, "the weights");
  return self.with(
      [&](Engine& engine) { return engine.make_grouping(indices, groups.value_or(found), span); });
}

nb::dict advance(BoundEngine& self, nb::handle dts, nb::handle current, nb::handle field,
                 nb::handle temperature, nb::handle bx, nb::handle by) {
  const Readable array = readable(dts, "dts");
  const std::span<const double> steps = on_host(array, "dts");
  const BoundEngine::Held held = self.hold({current, field, temperature, bx, by}, steps.size());
  std::vector<Balance> balances(steps.size());
  self.with([&](Engine& engine) { engine.account(steps, held.inputs(), balances); });
  nb::dict result;
  const auto add = [&](std::string_view name, const auto& value) {
    const NumpyArray values = self.take({balances.size()});
    for (std::size_t step = 0; step < balances.size(); ++step)
      values.data()[step] = std::invoke(value, balances[step]);
    result[name.data()] = values;
  };
  add(row_of(Quantity::voltage).name, &Balance::voltage);
  for (const Quantity loss : loss_kinds) {
    if (self.computes(row_of(loss)))
      add(row_of(loss).name, [&](const Balance& balance) { return balance.power[loss]; });
  }
  add(row_of(Quantity::p_total).name, [](const Balance& balance) { return balance.power.total(); });
  add("peak_load", &Balance::peak_load);
  return result;
}

nb::dict ledger(BoundEngine& self) {
  std::vector<Ledger> ledgers(self.engine().points());
  self.with([&](Engine& engine) { engine.read_ledgers(0, ledgers); });
  nb::dict result;
  const auto add = [&](std::string_view name, const auto& value) {
    const NumpyArray values = self.take({ledgers.size()});
    std::ranges::transform(ledgers, values.data(), value);
    result[name.data()] = values;
  };
  for (const Quantity loss : loss_kinds) {
    if (self.computes(row_of(loss)))
      add(row_of(loss).energy_name(), [&](const Ledger& own) { return own[loss]; });
  }
  add("total", &Ledger::total);
  return result;
}

/// `make` turns the values' view into an Input.
template <class Make>
HeldInput held_input(nb::handle values, const Make& make) {
  const Readable array = readable(values, "values");
  const ConstArray view = view_of(array);
  return {make(view), array, view.location == Location::device ? nb::borrow(values) : nb::object()};
}

void bind_values(nb::module_& module) {
  Documented<Grouping>(module, "Grouping").def_prop_ro("groups", &Grouping::groups);
  const Documented<Pattern> pattern(module, "Pattern");
  const Documented<Snapshot> snapshot(module, "Snapshot");
  Documented<HeldInput>(module, "Input")
      .def_static(
          "uniform", [](nb::handle values) { return held_input(values, Input::uniform); },
          "values"_a)
      .def_static(
          "per_group",
          [](const Grouping& grouping, nb::handle values) {
            return held_input(values,
                              [&](ConstArray view) { return Input::per_group(grouping, view); });
          },
          "grouping"_a, "values"_a)
      .def(
          "times",
          [](const HeldInput& self, const Pattern& factors) {
            return HeldInput{self.input.times(factors), self.array, self.source};
          },
          "pattern"_a);

  Documented<StepResult> result(module, "StepResult");
  for (std::size_t which = 0; which < quantity_count; ++which) {
    if (quantity_table[which].output == nullptr) continue;
    const char* name = quantity_table[which].name.data();
    result.def_prop_ro(name, [which, name](const StepResult& self) {
      if (!self.arrays[which].is_valid()) {
        throw nb::attribute_error(
            (std::string(name) + " was not computed: name it in outputs=[...]").c_str());
      }
      return self.arrays[which];
    });
  }
}

void bind_stepping(Documented<BoundEngine>& type) {
  using Names = std::optional<std::vector<std::string>>;
  const auto define_step = [&](const char* name,
                               void (Engine::*method)(double, const Inputs&, const Outputs&)) {
    type.def(
        name,
        [method](BoundEngine& self, Number dt, nb::handle current, nb::handle field,
                 nb::handle temperature, Names outputs, std::optional<nb::dict> out,
                 std::optional<Grouping> sum_by, nb::handle bx, nb::handle by) {
          self.with(std::mem_fn(&Engine::discard_trial));  // in case the arguments are refused
          return self.step({current, field, temperature, bx, by},
                           {std::move(outputs), std::move(out), std::move(sum_by)},
                           [&](Engine& engine, const Inputs& inputs, const Outputs& wanted) {
                             (engine.*method)(dt, inputs, wanted);
                           });
        },
        "dt"_a, "current"_a, "field"_a = nb::none(), "temperature"_a = nb::none(), nb::kw_only(),
        "outputs"_a = nb::none(), "out"_a = nb::none(), "sum_by"_a = nb::none(),
        "bx"_a = nb::none(), "by"_a = nb::none());
  };
  define_step("trial", &Engine::trial);
  define_step("step", &Engine::step);
  type.def(
          "initialize",
          [](BoundEngine& self, nb::handle current, nb::handle field, nb::handle temperature,
             Names outputs, std::optional<nb::dict> out, std::optional<Grouping> sum_by,
             nb::handle bx, nb::handle by) {
            return self.step({current, field, temperature, bx, by},
                             {std::move(outputs), std::move(out), std::move(sum_by)},
                             [](Engine& engine, const Inputs& inputs, const Outputs& wanted) {
                               engine.initialize(inputs, wanted);
                             });
          },
          "current"_a, "field"_a = nb::none(), "temperature"_a = nb::none(), nb::kw_only(),
          "outputs"_a = nb::none(), "out"_a = nb::none(), "sum_by"_a = nb::none(),
          "bx"_a = nb::none(), "by"_a = nb::none())
      .def("commit", [](BoundEngine& self) { self.with(std::mem_fn(&Engine::commit)); })
      .def("advance", advance, "dts"_a, "current"_a, "field"_a = nb::none(),
           "temperature"_a = nb::none(), nb::kw_only(), "bx"_a = nb::none(), "by"_a = nb::none())
      .def("synchronize", [](BoundEngine& self) { self.with(std::mem_fn(&Engine::synchronize)); });
}

void bind_state(Documented<BoundEngine>& type) {
  type.def("snapshot",
           [](BoundEngine& self) {
             return self.with([](Engine& engine) { return engine.snapshot(); });
           })
      .def(
          "restore",
          [](BoundEngine& self, const Snapshot& snapshot) {
            self.with([&](Engine& engine) { engine.restore(snapshot); });
          },
          "snapshot"_a)
      .def(
          "save",
          [](BoundEngine& self, const Path& path) {
            self.with([&](Engine& engine) { save_state(engine, path); });
          },
          "path"_a)
      .def(
          "load",
          [](BoundEngine& self, const Path& path) {
            self.with([&](Engine& engine) { load_state(engine, path); });
          },
          "path"_a)
      .def("energies",
           [](BoundEngine& self) {
             NumpyArray array = self.take({self.engine().points(), 3});
             self.with([&](Engine& engine) {
               engine.read_energies(0, {reinterpret_cast<Energy*>(array.data()), engine.points()});
             });
             return array;
           })
      .def("ledger", ledger)
      .def("state", [](BoundEngine& self) {
        NumpyArray array = self.take({self.engine().points(), self.engine().state_width()});
        self.with([&](Engine& engine) { engine.read_state(0, {array.data(), array.size()}); });
        return array;
      });
}

}  // namespace

void bind_engine(nb::module_& module) {
  bind_values(module);
  Documented<BoundEngine> type(module, "Engine");
  type.def("__init__", construct, "strand"_a, "points"_a = nb::none(), nb::kw_only(),
           "backend"_a = "auto", "precision"_a = "double", "threads"_a = 0, "device"_a = 0,
           "stream"_a = 0, "energies"_a = true, "losses"_a = "transport", "fill"_a = 0.0)
      .def_prop_ro("fill", [](const BoundEngine& self) { return self.engine().fill(); })
      .def_prop_ro("points", [](const BoundEngine& self) { return self.engine().points(); })
      .def_prop_ro("backend",
                   [](const BoundEngine& self) {
                     return std::string(name(self.engine().options().backend));
                   })
      .def_prop_ro("precision",
                   [](const BoundEngine& self) {
                     return std::string(name(self.engine().options().precision));
                   })
      .def("__repr__",
           [](const BoundEngine& self) {
             return "<rohf.Engine: " + std::to_string(self.engine().points()) + " points on " +
                    self.engine().description() + ">";
           })
      .def(
          "set_lengths",
          [](BoundEngine& self, nb::handle lengths) {
            const Readable array = readable(lengths, "the lengths");
            const std::span<const double> values = on_host(array, "the lengths");
            self.with([&](Engine& engine) {
              values.size() == 1 ? engine.set_lengths(std::vector(engine.points(), values[0]))
                                 : engine.set_lengths(values);
            });
          },
          "lengths"_a)
      .def("make_grouping", make_grouping, "group_of_point"_a, "groups"_a = nb::none(),
           "weights"_a = nb::none())
      .def(
          "make_pattern",
          [](BoundEngine& self, nb::handle values) {
            const Readable array = readable(values, "the pattern");
            return self.with(
                [&](Engine& engine) { return engine.make_pattern(on_host(array, "the pattern")); });
          },
          "values"_a);
  bind_stepping(type);
  bind_state(type);
}

}  // namespace rohf::python
