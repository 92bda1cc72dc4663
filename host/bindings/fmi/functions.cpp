// The functions of FMI 2.0 for co-simulation. None throws: errors go to the master's logger.

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "host/base/text.hpp"
#include "host/bindings/fmi/unit.hpp"

namespace rohf::fmu {

/// The standard's fmi2Status.
enum Status : int { ok, warning, discard, error };

/// Its fmi2CallbackFunctions.
struct Callbacks {
  void (*logger)(void* environment, const char* name, Status status, const char* category,
                 const char* format, ...);
  void* unused[3];
  void* environment;
};

struct Logger {
  std::string name;
  Callbacks callbacks;
  bool tells_warnings = true;  ///< an error is always told, since its status says that it has been

  void operator()(Status status, std::string_view message) const {
    // Not every master fills in a format's arguments, and to each a '#' starts a reference.
    std::string format;
    for (const char letter : message) format.append(letter == '%' || letter == '#' ? 2 : 1, letter);
    if (callbacks.logger != nullptr && (tells_warnings || status != warning))
      callbacks.logger(callbacks.environment, name.c_str(), status,
                       status == warning ? "logStatusWarning" : "logStatusError", format.c_str());
  }
};

struct Instance {
  Logger log;
  Unit unit;
  std::vector<std::string> told{};

  /// The call's own status stays `ok`, since PyFMI ends a simulation in silence on any other.
  void warn_anew(const std::vector<std::string>& warnings) {
    for (const std::string& message : warnings) {
      if (std::ranges::count(told, message) == 0) log(warning, told.emplace_back(message));
    }
  }
};

namespace {

template <class Action>
Status guarded(Instance* instance, const Action& action) {
  if (instance == nullptr) return error;
  try {
    action(instance->unit);
    return ok;
  } catch (const std::exception& failure) {
    instance->log(error, failure.what());
    return error;
  }
}

Status lacks(Instance* instance, const char* function) {
  return guarded(instance,
                 [&](Unit&) { throw Error(std::string("this unit has nothing for ") + function); });
}

Status enter(Instance* instance, Unit::Mode mode, const char* function) {
  return guarded(instance, [&](Unit& unit) { unit.enter(mode, function); });
}

template <class Value, class Action>
Status for_each(Instance* instance, const unsigned* references, std::size_t count, Value* values,
                const Action& action) {
  return guarded(instance, [&](Unit& unit) {
    if (count > 0 && (references == nullptr || values == nullptr))
      throw InputError("an array is a null pointer");
    for (std::size_t i = 0; i < count; ++i) action(unit, references[i], values[i]);
  });
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are the standard's
#pragma GCC visibility push(default)
extern "C" {

const char* fmi2GetTypesPlatform() { return "default"; }
const char* fmi2GetVersion() { return "2.0"; }

void* fmi2Instantiate(const char* name, int type, const char* guid, const char* resources,
                      const Callbacks* callbacks, int /*visible*/, int /*logs*/) {
  const Logger log{name != nullptr ? name : "", callbacks != nullptr ? *callbacks : Callbacks()};
  try {
    if (type != 1) throw InputError("this unit is for co-simulation, and not for model exchange");
    if (guid == nullptr || resources == nullptr)
      throw InputError("the GUID or the resources' location is a null pointer");
    std::unique_ptr<Instance> instance(new Instance{log, Unit(resources, guid)});
    instance->warn_anew(instance->unit.warnings());
    return instance.release();
  } catch (const std::exception& failure) {
    log(error, failure.what());
    return nullptr;
  }
}

void fmi2FreeInstance(Instance* instance) { delete instance; }

Status fmi2SetDebugLogging(Instance* instance, int logs, std::size_t count,
                           const char* const* categories) {
  return guarded(instance, [&](Unit&) {
    bool names_warnings = count == 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::string category =
          categories != nullptr && categories[i] != nullptr ? categories[i] : "";
      if (category != "logStatusWarning" && category != "logStatusError" && category != "logAll")
        throw InputError(fmt::format("this unit has no log category {}", cite(category)));
      names_warnings = names_warnings || category != "logStatusError";
    }
    if (names_warnings || logs != 0) instance->log.tells_warnings = names_warnings && logs != 0;
  });
}
Status fmi2SetupExperiment(Instance* instance, int /*has_tolerance*/, double /*tolerance*/,
                           double start, int has_stop, double stop) {
  return guarded(instance,
                 [&](Unit& unit) { unit.set_times(start, has_stop != 0 ? stop : HUGE_VAL); });
}
Status fmi2EnterInitializationMode(Instance* instance) {
  return enter(instance, Unit::Mode::initializing, __func__);
}
Status fmi2ExitInitializationMode(Instance* instance) {
  return enter(instance, Unit::Mode::stepping, __func__);
}
Status fmi2Terminate(Instance* instance) {
  return guarded(instance, [&](Unit& unit) {
    unit.enter(Unit::Mode::terminated, "fmi2Terminate");
    instance->warn_anew(unit.warnings());
  });
}
Status fmi2Reset(Instance* instance) {
  return guarded(instance, [&](Unit& unit) {
    unit.reset();
    instance->told.clear();
  });
}

Status fmi2DoStep(Instance* instance, double time, double span, int /*never_goes_back*/) {
  return guarded(instance, [&](Unit& unit) {
    unit.step(time, span);
    instance->warn_anew(unit.step_warnings());
  });
}

Status fmi2GetReal(Instance* instance, const unsigned* references, std::size_t count,
                   double* values) {
  return for_each(instance, references, count, values,
                  [](Unit& unit, unsigned at, double& value) { value = unit.real(at); });
}
Status fmi2SetReal(Instance* instance, const unsigned* references, std::size_t count,
                   const double* values) {
  return for_each(instance, references, count, values,
                  [](Unit& unit, unsigned at, double value) { unit.set_real(at, value); });
}
Status fmi2GetBoolean(Instance* instance, const unsigned* references, std::size_t count,
                      int* values) {
  return for_each(instance, references, count, values,
                  [](Unit& unit, unsigned at, int& value) { value = unit.boolean(at) ? 1 : 0; });
}
Status fmi2SetBoolean(Instance* instance, const unsigned* references, std::size_t count,
                      const int* values) {
  return for_each(instance, references, count, values,
                  [](Unit& unit, unsigned at, int value) { unit.set_boolean(at, value != 0); });
}

Status fmi2GetFMUstate(Instance* instance, Unit::State** state) {
  return guarded(instance, [&](Unit& unit) {
    if (state == nullptr) throw InputError("the place for the state is a null pointer");
    auto own = std::make_unique<Unit::State>(unit.state());
    if (*state == nullptr)
      *state = own.release();
    else
      **state = std::move(*own);
  });
}
Status fmi2SetFMUstate(Instance* instance, const Unit::State* state) {
  return guarded(instance, [&](Unit& unit) {
    if (state == nullptr) throw InputError("the state is a null pointer");
    unit.restore(*state);
  });
}
Status fmi2FreeFMUstate(Instance* /*instance*/, Unit::State** state) {
  if (state != nullptr) delete std::exchange(*state, nullptr);
  return ok;
}

// The standard asks for the rest to be there, although the unit says that it has none of it.
Status fmi2GetInteger(Instance* instance, const unsigned* /*references*/, std::size_t count,
                      const void* /*values*/) {
  return count == 0 ? ok : lacks(instance, __func__);
}
Status fmi2SetInteger(Instance* instance, const unsigned* /*references*/, std::size_t count,
                      const void* /*values*/) {
  return count == 0 ? ok : lacks(instance, __func__);
}
Status fmi2GetString(Instance* instance, const unsigned* /*references*/, std::size_t count,
                     const void* /*values*/) {
  return count == 0 ? ok : lacks(instance, __func__);
}
Status fmi2SetString(Instance* instance, const unsigned* /*references*/, std::size_t count,
                     const void* /*values*/) {
  return count == 0 ? ok : lacks(instance, __func__);
}
Status fmi2SerializedFMUstateSize(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2SerializeFMUstate(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2DeSerializeFMUstate(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2GetDirectionalDerivative(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2SetRealInputDerivatives(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2GetRealOutputDerivatives(Instance* instance, ...) { return lacks(instance, __func__); }
Status fmi2CancelStep(Instance* instance) { return lacks(instance, __func__); }
Status fmi2GetStatus(Instance* /*instance*/, int /*kind*/, void* /*value*/) { return discard; }
Status fmi2GetRealStatus(Instance* /*instance*/, int /*kind*/, void* /*value*/) { return discard; }
Status fmi2GetIntegerStatus(Instance* /*instance*/, int /*kind*/, void* /*value*/) {
  return discard;
}
Status fmi2GetBooleanStatus(Instance* /*instance*/, int /*kind*/, void* /*value*/) {
  return discard;
}
Status fmi2GetStringStatus(Instance* /*instance*/, int /*kind*/, void* /*value*/) {
  return discard;
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming)
}  // namespace rohf::fmu
