#include <algorithm>

#include "host/base/text.hpp"
#include "host/bindings/c_guards.hpp"
#include "rohf/files.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are C's
struct rohf_magnet : rohf::Magnet {
  std::string warnings{};
};
struct rohf_magnet_snapshot : rohf::MagnetSnapshot {};
// NOLINTEND(readability-identifier-naming)

namespace rohf::c_interface {
namespace {

template <class Handle>
Handle& the(Handle* magnet) {
  return given(magnet, "the magnet");
}

void copy_if_wanted(const std::vector<double>& values, double* to) {
  if (to != nullptr) std::ranges::copy(values, to);
}

rohf_magnet_step to_c(const MagnetStep& step) {
  rohf_magnet_step own{step.hottest, step.next_step, step.current_tolerance};
  for (const Quantity loss : loss_kinds) own.power[static_cast<int>(loss)] = step.power[loss];
  own.power[ROHF_P_TOTAL] = step.power.total();
  return own;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

rohf_status rohf_magnet_load(const char* case_file, const rohf_options* options, int heat,
                             rohf_magnet** magnet) {
  return create(magnet, [&] {
    const bool is_given = one_of<int>(heat, ROHF_HEAT_OFF, "the heat") != ROHF_HEAT_AS_IN_CASE;
    return load_magnet(&given(case_file, "the case file"), to_options(options),
                       is_given ? std::optional(heat == ROHF_HEAT_ON) : std::nullopt);
  });
}

rohf_status rohf_magnet_sizes(const rohf_magnet* magnet, size_t* sections, size_t* points) {
  return guarded([&] {
    given(sections, "the sections") = the(magnet).sections().size();
    given(points, "the points") = magnet->points();
  });
}

rohf_status rohf_magnet_section(const rohf_magnet* magnet, size_t section, const char** name) {
  return guarded([&] {
    if (section >= the(magnet).sections().size())
      throw InputError("the magnet has fewer sections than that");
    given(name, "the name") = magnet->sections()[section].c_str();
  });
}

rohf_status rohf_magnet_warnings(rohf_magnet* magnet, const char** text) {
  return guarded([&] {
    the(magnet).warnings = join(warnings_of(the(magnet)), "\n");
    given(text, "the text") = magnet->warnings.c_str();
  });
}

rohf_status rohf_magnet_initialize(rohf_magnet* magnet, const double* currents, size_t count) {
  return guarded([&] { the(magnet).initialize({&given(currents, "the currents"), count}); });
}

rohf_status rohf_magnet_trial(rohf_magnet* magnet, double dt, const double* currents, size_t count,
                              double* voltage, double* dv_di, double* resistance,
                              rohf_magnet_step* step) {
  return guarded([&] {
    the(magnet).discard_trial();  // in case the arguments are refused
    const MagnetStep result = magnet->trial(dt, {&given(currents, "the currents"), count});
    copy_if_wanted(result.voltage, voltage);
    copy_if_wanted(result.dv_di, dv_di);
    copy_if_wanted(result.resistance, resistance);
    if (step != nullptr) *step = to_c(result);
  });
}

rohf_status rohf_magnet_estimate(const rohf_magnet* magnet, double dt, const double* currents,
                                 size_t count, double* voltage, double* dv_di) {
  return guarded([&] {
    const Terminals result = the(magnet).estimate(dt, {&given(currents, "the currents"), count});
    copy_if_wanted(result.voltage, voltage);
    copy_if_wanted(result.dv_di, dv_di);
  });
}

rohf_status rohf_magnet_commit(rohf_magnet* magnet) {
  return guarded([&] { the(magnet).commit(); });
}

rohf_status rohf_magnet_expect_switch(rohf_magnet* magnet) {
  return guarded([&] { the(magnet).expect_switch(); });
}

rohf_status rohf_magnet_fire_heaters(rohf_magnet* magnet) {
  return guarded([&] { the(magnet).fire_heaters(); });
}

rohf_status rohf_magnet_make_normal(rohf_magnet* magnet, const int64_t* conductors, size_t count) {
  return guarded([&] { the(magnet).make_normal({&given(conductors, "the conductors"), count}); });
}

rohf_status rohf_magnet_make_spot_normal(rohf_magnet* magnet, const int64_t* conductors,
                                         size_t count, double position, double length) {
  return guarded([&] {
    the(magnet).make_normal({&given(conductors, "the conductors"), count}, position, length);
  });
}

rohf_status rohf_magnet_note(rohf_magnet* magnet, const char* column, double value) {
  return guarded([&] { the(magnet).note(&given(column, "the column"), value); });
}

rohf_status rohf_magnet_read_state(const rohf_magnet* magnet, rohf_magnet_state* state) {
  return guarded([&] {
    const MagnetEnergy energy = the(magnet).energy();
    given(state, "the state") = {magnet->time(), magnet->next_switch(), magnet->hottest(),
                                 energy.stored, energy.lost};
  });
}

rohf_status rohf_magnet_read_temperatures(const rohf_magnet* magnet, size_t first, size_t count,
                                          double* temperatures) {
  return guarded([&] {
    the(magnet).read_temperatures(first, {&given(temperatures, "the temperatures"), count});
  });
}

rohf_status rohf_magnet_read_loss(const rohf_magnet* magnet, int quantity, size_t first,
                                  size_t count, double* energies) {
  return guarded([&] { read_loss(the(magnet), quantity, first, count, energies); });
}

rohf_status rohf_magnet_snapshot_take(const rohf_magnet* magnet, rohf_magnet_snapshot** snapshot) {
  if (snapshot == nullptr || *snapshot == nullptr)
    return create(snapshot, [&] { return the(magnet).snapshot(); });
  return guarded([&] { **snapshot = {the(magnet).snapshot()}; });
}

rohf_status rohf_magnet_snapshot_restore(rohf_magnet* magnet,
                                         const rohf_magnet_snapshot* snapshot) {
  return guarded([&] { the(magnet).restore(given(snapshot, "the snapshot")); });
}

rohf_status rohf_magnet_save_state(const rohf_magnet* magnet, const char* path) {
  return guarded([&] { save_state(the(magnet), &given(path, "the path")); });
}

rohf_status rohf_magnet_load_state(rohf_magnet* magnet, const char* path) {
  return guarded([&] { load_state(the(magnet), &given(path, "the path")); });
}

rohf_status rohf_magnet_write_results(const rohf_magnet* magnet, const char* folder) {
  return guarded([&] { write_results(the(magnet), &given(folder, "the folder")); });
}

void rohf_magnet_free(rohf_magnet* magnet) { delete magnet; }
void rohf_magnet_snapshot_free(rohf_magnet_snapshot* snapshot) { delete snapshot; }

}  // extern "C"
#pragma GCC visibility pop
}  // namespace rohf::c_interface
