#pragma once

/// An engine as Python holds it: with a lock, and with the arrays of its results.

#include <nanobind/stl/string.h>

#include <algorithm>
#include <functional>
#include <mutex>
#include <optional>

#include "host/bindings/python/arrays.hpp"

#include "host/base/text.hpp"
#include "rohf/engine.hpp"

namespace rohf::python {

/// The arrays of one step, by output; null where one was not asked for.
struct StepResult {
  std::array<nb::object, quantity_count> arrays;
};

inline std::size_t output_index(nb::handle name) {
  const std::string text = nb::str(name).c_str();
  std::vector<std::string> names;
  for (const QuantityRow& field : quantity_table) {
    if (field.name == text && field.output != nullptr) return names.size();
    names.emplace_back(field.name);
  }
  throw InputError("there is no output " + cite(text) + suggest(text, names));
}

/// A call's arguments. The field is `field`, or `bx` and `by`.
struct Given {
  nb::handle current, field, temperature, bx, by;
};

/// What a call asks for.
struct Wishes {
  std::optional<std::vector<std::string>> outputs;
  std::optional<nb::dict> out;
  std::optional<Grouping> sum_by;
};

class BoundEngine {
public:
  BoundEngine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options,
              Fill fill)
      : engine_(std::move(strands), std::move(regions), options, fill) {}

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
  StepResult step(const Given& given, const Wishes& wishes, const Call& call) {
    const Held held = hold(given, 1);
    StepResult result;
    Outputs outputs;
    std::vector<Writable> targets;
    const auto aim = [&](std::size_t which, const nb::object& array) {
      const Array view = view_of(targets.emplace_back(
          writable(array, quantity_table[which].name.data(), engine_.options().stream)));
      outputs.*quantity_table[which].output =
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
    for (std::size_t which = 0; which < quantity_count && !wishes.outputs && !wishes.out; ++which) {
      const QuantityRow& row = quantity_table[which];
      if ((row.role == Role::plain || row.role == Role::loss) && row.output != nullptr &&
          computes(row))
        make(which);
    }
    with([&](Engine& engine) { call(engine, held.inputs(), outputs); });
    return result;
  }

  [[nodiscard]] bool computes(const QuantityRow& row) const {
    return row.mechanism == Mechanism::transport || engine_.options().losses.has(row.mechanism);
  }

  struct Held {
    std::array<HeldInput, 4> parts;

    [[nodiscard]] Inputs inputs() const {
      return {parts[0].input, parts[1].input, parts[2].input, parts[3].input};
    }
  };
  [[nodiscard]] Held hold(const Given& given, std::size_t steps) {
    const bool has_vector = !given.bx.is_none() || !given.by.is_none();
    if (has_vector != given.field.is_none())
      throw nb::type_error("give either field, or bx and by");
    if (given.temperature.is_none()) throw nb::type_error("the temperature is missing");
    const auto one = [&](nb::handle values, const char* what) {
      return values.is_none()
                 ? HeldInput()
                 : to_input(values, what, engine_.points(), steps, engine_.options().stream);
    };
    Held held{{one(given.current, "current"),
               has_vector ? one(given.bx, "bx") : one(given.field, "field"),
               one(given.temperature, "temperature"), one(given.by, "by")}};
    // The host reads these at once, and work on the stream may still be filling them.
    if (std::ranges::any_of(held.parts,
                            [](const HeldInput& part) { return is_pinned(part.array); })) {
      with(std::mem_fn(&Engine::synchronize));
    }
    return held;
  }

private:
  Engine engine_;
  std::mutex mutex_;
  ArrayPool pool_;
};

void bind_engine(nb::module_& module);
void bind_case(nb::module_& module);
void bind_magnet(nb::module_& module);

}  // namespace rohf::python
