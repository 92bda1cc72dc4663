#pragma once

/// An engine as Python holds it: with a lock, and with the arrays of its results.

#include <nanobind/stl/string.h>

#include <mutex>
#include <optional>

#include "host/bindings/python/arrays.hpp"
#include "host/engine/output_list.hpp"
#include "host/files/text.hpp"
#include "rohf/engine.hpp"

namespace rohf::python {

inline constexpr std::size_t plain_outputs = 7;  // those before the tangents

/// The arrays of one step, by output; null where one was not asked for.
struct StepResult {
  std::array<nb::object, output_fields.size()> arrays;
};

inline std::size_t output_index(nb::handle name) {
  const std::string text = nb::str(name).c_str();
  std::vector<std::string> names;
  for (const OutputField& field : output_fields) {
    if (field.name == text) return names.size();
    names.emplace_back(field.name);
  }
  throw InputError("there is no output " + cite(text) + suggest(text, names));
}

/// What a call asks for.
struct Wishes {
  std::optional<std::vector<std::string>> outputs;
  std::optional<nb::dict> out;
  std::optional<Grouping> sum_by;
};

class BoundEngine {
public:
  BoundEngine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options)
      : engine_(std::move(strands), std::move(regions), options) {}

  /// Without the GIL, so the lock is what keeps two Python threads from sharing the engine.
  template <class Action>
  auto with(const Action& action) {
    const nb::gil_scoped_release released;
    const std::lock_guard lock(mutex_);
    return action(engine_);
  }
  /// For what never changes.
  [[nodiscard]] const Engine& engine() const { return engine_; }
  NumpyArray take(std::initializer_list<std::size_t> shape) { return pool_.take(shape); }

  /// `call(engine, inputs, outputs)` takes the step.
  template <class Call>
  StepResult step(nb::handle current, nb::handle field, nb::handle temperature,
                  const Wishes& wishes, const Call& call) {
    const std::array held = inputs(current, field, temperature, 1);
    StepResult result;
    Outputs outputs;
    std::vector<Writable> targets;
    const auto aim = [&](std::size_t which, const nb::object& array) {
      const Array view =
          view_of(targets.emplace_back(writable(array, output_fields[which].name.data())));
      outputs.*output_fields[which].member =
          wishes.sum_by ? Output::summed(*wishes.sum_by, view) : Output(view);
      result.arrays[which] = array;
    };
    const auto make = [&](std::size_t which) {
      if (!result.arrays[which].is_valid()) {
        aim(which, nb::cast(take({wishes.sum_by ? wishes.sum_by->groups() : engine_.points()})));
      }
    };
    for (const auto [name, array] : wishes.out.value_or(nb::dict())) {
      aim(output_index(name), nb::borrow(array));
    }
    for (const std::string& name : wishes.outputs.value_or(std::vector<std::string>())) {
      make(output_index(nb::cast(name)));
    }
    for (std::size_t which = 0; which < plain_outputs && !wishes.outputs && !wishes.out; ++which) {
      make(which);
    }
    with([&](Engine& engine) {
      call(engine, Inputs{held[0].input, held[1].input, held[2].input}, outputs);
    });
    return result;
  }

  [[nodiscard]] std::array<HeldInput, 3> inputs(nb::handle current, nb::handle field,
                                                nb::handle temperature, std::size_t steps) const {
    const std::size_t points = engine_.points();
    return {to_input(current, "current", points, steps), to_input(field, "field", points, steps),
            to_input(temperature, "temperature", points, steps)};
  }

private:
  Engine engine_;
  std::mutex mutex_;
  ArrayPool pool_;
};

void bind_engine(nb::module_& module);

}  // namespace rohf::python
