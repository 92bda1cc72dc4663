#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "host/bindings/python/bound_engine.hpp"
#include "host/bindings/python/documented.hpp"
#include "rohf/case.hpp"
#include "rohf/files.hpp"

namespace rohf::python {
namespace {

using namespace nb::literals;

class BoundMagnet {
public:
  explicit BoundMagnet(Magnet magnet) : magnet_(std::move(magnet)) {}

  /// Without the GIL, so the lock is what keeps two Python threads from sharing the magnet.
  template <class Action>
  auto with(const Action& action) {
    const nb::gil_scoped_release released;
    const std::lock_guard lock(mutex_);
    return std::invoke(action, magnet_);
  }

  /// Issues those of the warnings that it has not issued before.
  void warn_anew(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
      if (std::ranges::count(issued_, warning) == 0) warn(issued_.emplace_back(warning));
    }
  }

private:
  Magnet magnet_;
  std::mutex mutex_;
  std::vector<std::string> issued_;
};

nb::object to_array(std::span<const double> values, std::initializer_list<std::size_t> shape) {
  const NumpyArray array = ArrayPool().take(shape);
  std::ranges::copy(values, array.data());
  return nb::cast(array);
}

nb::object to_array(std::span<const double> values) { return to_array(values, {values.size()}); }

std::vector<double> currents_of(nb::handle currents) {
  const Readable array = readable(currents, "the currents");
  const std::span<const double> values = on_host(array, "the currents");
  return {values.begin(), values.end()};
}

template <class Step>
void bind_terminals(Documented<Step>& type) {
  type.def_prop_ro("voltage", [](const Step& self) { return to_array(self.voltage); })
      .def_prop_ro("dv_di", [](const Step& self) {
        return to_array(self.dv_di, {self.voltage.size(), self.voltage.size()});
      });
}

void bind_results(nb::module_& module) {
  Documented<Terminals> terminals(module, "Terminals");
  bind_terminals(terminals);
  Documented<MagnetStep> step(module, "MagnetStep");
  bind_terminals(step);
  step.def_prop_ro("resistance", [](const MagnetStep& self) { return to_array(self.resistance); })
      .def_prop_ro("turn_voltage",
                   [](const MagnetStep& self) { return to_array(self.turn_voltage); })
      .def_prop_ro("p_total", [](const MagnetStep& self) { return self.power.total(); })
      .def_prop_ro("trouble", [](const MagnetStep& self) { return self.trouble; })
      .def_ro("hottest", &MagnetStep::hottest)
      .def_ro("next_step", &MagnetStep::next_step)
      .def_ro("metal_power", &MagnetStep::metal_power)
      .def_ro("current_tolerance", &MagnetStep::current_tolerance);
  for (const Quantity loss : loss_kinds)
    step.def_prop_ro(row_of(loss).name.data(),
                     [loss](const MagnetStep& self) { return self.power[loss]; });
  Documented<MagnetEnergy>(module, "MagnetEnergy")
      .def_ro("stored", &MagnetEnergy::stored)
      .def_ro("lost", &MagnetEnergy::lost)
      .def_ro("in_heaters", &MagnetEnergy::in_heaters)
      .def_ro("from_heaters", &MagnetEnergy::from_heaters);
  const Documented<MagnetSnapshot> snapshot(module, "MagnetSnapshot");
}

void open_magnet(BoundMagnet* self, nb::handle given, std::optional<bool> heat,
                 const std::string& backend, const std::string& precision, int threads,
                 int device) {
  const Options options{.backend = parse_backend(backend),
                        .precision = parse_precision(precision),
                        .threads = threads,
                        .device = device};
  const nb::object core = nb::getattr(given, "_case", nb::none());
  Magnet magnet =
      nb::isinstance<Case>(core)
          ? nb::cast<const Case&>(core).magnet(options, heat)
          : load_magnet(nb::cast<Path>(nb::module_::import_("os").attr("fspath")(given)), options,
                        heat);
  BoundMagnet* const made = new (self) BoundMagnet(std::move(magnet));
  try {
    made->warn_anew(made->with(warnings_of));
  } catch (...) {
    made->~BoundMagnet();
    throw;
  }
}

void make_normal(BoundMagnet& self, nb::handle conductors, std::optional<Number> position,
                 std::optional<Number> length) {
  std::vector<std::int64_t> numbers;
  const Readable array = readable(conductors, "the conductors");
  for (const double number : on_host(array, "the conductors")) {
    if (!(std::abs(number) < 1e15) || number != std::floor(number))
      throw InputError("a conductor's number is not a whole number");
    numbers.push_back(static_cast<std::int64_t>(number));
  }
  if (position.has_value() != length.has_value())
    throw InputError("a spot needs both a position and a length");
  self.with([&](Magnet& magnet) {
    position ? magnet.make_normal(numbers, *position, *length) : magnet.make_normal(numbers);
  });
}

nb::dict ledger_of(BoundMagnet& self) {
  std::vector<Ledger> ledgers(self.with(&Magnet::points));
  self.with([&](Magnet& magnet) { magnet.read_ledgers(0, ledgers); });
  nb::dict result;
  std::vector<double> values(ledgers.size());
  for (const Quantity loss : loss_kinds) {
    std::ranges::transform(ledgers, values.begin(), [&](const Ledger& own) { return own[loss]; });
    result[row_of(loss).energy_name().data()] = to_array(values);
  }
  std::ranges::transform(ledgers, values.begin(), &Ledger::total);
  result["total"] = to_array(values);
  return result;
}

void bind_magnet_steps(Documented<BoundMagnet>& type) {
  type.def(
          "initialize",
          [](BoundMagnet& self, nb::handle currents) {
            self.with(
                [values = currents_of(currents)](Magnet& magnet) { magnet.initialize(values); });
          },
          "currents"_a)
      .def(
          "trial",
          [](BoundMagnet& self, Number dt, nb::handle currents) {
            self.with(&Magnet::discard_trial);  // in case the arguments are refused
            return self.with([dt, values = currents_of(currents)](Magnet& magnet) {
              return magnet.trial(dt, values);
            });
          },
          "dt"_a, "currents"_a)
      .def(
          "estimate",
          [](BoundMagnet& self, Number dt, nb::handle currents) {
            return self.with([dt, values = currents_of(currents)](Magnet& magnet) {
              return magnet.estimate(dt, values);
            });
          },
          "dt"_a, "currents"_a)
      .def("commit", [](BoundMagnet& self) { self.with(&Magnet::commit); })
      .def("expect_switch", [](BoundMagnet& self) { self.with(&Magnet::expect_switch); })
      .def("fire_heaters", [](BoundMagnet& self) { self.with(&Magnet::fire_heaters); })
      .def("make_normal", make_normal, "conductors"_a, "position"_a = nb::none(),
           "length"_a = nb::none())
      .def(
          "note",
          [](BoundMagnet& self, const std::string& column, Number value) {
            self.with([&](Magnet& magnet) { magnet.note(column, value); });
          },
          "column"_a, "value"_a);
}

void bind_magnet_state(Documented<BoundMagnet>& type) {
  type.def_prop_ro("time", [](BoundMagnet& self) { return self.with(&Magnet::time); })
      .def_prop_ro("next_switch", [](BoundMagnet& self) { return self.with(&Magnet::next_switch); })
      .def_prop_ro("currents",
                   [](BoundMagnet& self) { return to_array(self.with(&Magnet::currents)); })
      .def_prop_ro("resistance",
                   [](BoundMagnet& self) { return to_array(self.with(&Magnet::resistance)); })
      .def_prop_ro("hottest", [](BoundMagnet& self) { return self.with(&Magnet::hottest); })
      .def_prop_ro("failure", [](BoundMagnet& self) { return self.with(&Magnet::failure); })
      .def("energy", [](BoundMagnet& self) { return self.with(&Magnet::energy); })
      .def("temperatures",
           [](BoundMagnet& self) {
             std::vector<double> values(self.with(&Magnet::points));
             self.with([&](Magnet& magnet) { magnet.read_temperatures(0, values); });
             return to_array(values);
           })
      .def("ledger", ledger_of)
      .def("snapshot", [](BoundMagnet& self) { return self.with(&Magnet::snapshot); })
      .def(
          "restore",
          [](BoundMagnet& self, const MagnetSnapshot& snapshot) {
            self.with([&](Magnet& magnet) { magnet.restore(snapshot); });
          },
          "snapshot"_a)
      .def(
          "save",
          [](BoundMagnet& self, const Path& path) {
            self.with([&](Magnet& magnet) { save_state(magnet, path); });
          },
          "path"_a)
      .def(
          "load",
          [](BoundMagnet& self, const Path& path) {
            self.with([&](Magnet& magnet) { load_state(magnet, path); });
          },
          "path"_a)
      .def(
          "write",
          [](BoundMagnet& self, const Path& folder, const std::vector<std::string>& warnings) {
            nb::object summary = nb::module_::import_("json").attr("loads")(
                self.with([&](Magnet& magnet) { return write_results(magnet, folder, warnings); }));
            self.warn_anew(nb::cast<std::vector<std::string>>(summary["warnings"]));
            return summary;
          },
          "folder"_a, "warnings"_a = nb::tuple());
}

}  // namespace

void bind_magnet(nb::module_& module) {
  bind_results(module);
  Documented<BoundMagnet> type(module, "Magnet");
  type.def("__init__", open_magnet, "case"_a, nb::kw_only(), "heat"_a = nb::none(),
           "backend"_a = "auto", "precision"_a = "double", "threads"_a = 0, "device"_a = 0)
      .def_prop_ro("sections", [](BoundMagnet& self) { return self.with(&Magnet::sections); })
      .def_prop_ro("points", [](BoundMagnet& self) { return self.with(&Magnet::points); })
      .def("__repr__", [](BoundMagnet& self) {
        return "<rohf.Magnet: " + join(self.with(&Magnet::sections)) + " on " +
               self.with(&Magnet::description) + ">";
      });
  bind_magnet_steps(type);
  bind_magnet_state(type);
}

}  // namespace rohf::python
