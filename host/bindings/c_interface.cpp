#include "host/bindings/c_guards.hpp"
#include "rohf/files.hpp"

// NOLINTBEGIN(readability-identifier-naming): the names are C's
struct rohf_strand : rohf::Strand {};
struct rohf_grouping : rohf::Grouping {};
struct rohf_snapshot : rohf::Snapshot {};
struct rohf_engine : rohf::Engine {};
// NOLINTEND(readability-identifier-naming)

namespace rohf::c_interface {
namespace {

static_assert(ROHF_LOAD + 1 == quantity_count && Quantity{ROHF_MX} == Quantity::mx);

Input to_input(const rohf_input& input) {
  const ConstArray values(input.values, input.count,
                          one_of<Location>(input.location, ROHF_DEVICE, "an input's location"));
  if (input.grouping != nullptr) return Input::per_group(*input.grouping, values);
  return input.count == 1 ? Input::uniform(values) : Input(values);
}

Inputs to_inputs(const rohf_inputs* inputs) {
  const rohf_inputs& all = given(inputs, "the inputs");
  return {to_input(all.current), to_input(all.field), to_input(all.temperature)};
}

Inputs to_inputs(const rohf_vector_inputs* inputs) {
  const rohf_vector_inputs& all = given(inputs, "the inputs");
  return {to_input(all.current), to_input(all.bx), to_input(all.temperature), to_input(all.by)};
}

Outputs to_outputs(const rohf_output* outputs, std::size_t count) {
  Outputs all;
  for (const rohf_output& output :
       std::span(count > 0 ? &given(outputs, "the outputs") : nullptr, count)) {
    const QuantityRow& field =
        row_of(one_of<Quantity>(output.quantity, quantity_count - 1, "an output's quantity"));
    if (field.output == nullptr)
      throw InputError(std::string(field.name) + " belongs to a cable, and no engine gives it");
    if ((all.*field.output).wanted()) {
      throw InputError(std::string(field.name) + " is asked for twice");
    }
    const Array values(output.values, output.count,
                       one_of<Location>(output.location, ROHF_DEVICE, "an output's location"));
    all.*field.output =
        output.grouping != nullptr ? Output::summed(*output.grouping, values) : Output(values);
  }
  return all;
}

template <class Given>
rohf_status initialize(rohf_engine* engine, const Given* inputs, const rohf_output* outputs,
                       size_t count) {
  return guarded([&] {
    given(engine, "the engine").initialize(to_inputs(inputs), to_outputs(outputs, count));
  });
}

/// `method` is Engine::trial or Engine::step.
template <class Given, class Method>
rohf_status take_step(Method method, rohf_engine* engine, double dt, const Given* inputs,
                      const rohf_output* outputs, size_t count) {
  return guarded([&] {
    if (method == &Engine::trial)
      given(engine, "the engine").discard_trial();  // in case the arguments are refused
    (given(engine, "the engine").*method)(dt, to_inputs(inputs), to_outputs(outputs, count));
  });
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

const char* rohf_version() { return version().data(); }
const char* rohf_last_error() { return last_error.data(); }

rohf_status rohf_refuse(const char* cause) {
  return guarded([&] { throw InputError(&given(cause, "the cause")); });
}

rohf_status rohf_strand_load(const char* name, rohf_strand** strand) {
  return create(strand, [&] { return load_strand(&given(name, "the name")); });
}

rohf_status rohf_critical_current(const rohf_strand* strand, double field, double temperature,
                                  double* result) {
  return guarded([&] {
    given(result, "the result") = critical_current(given(strand, "the strand"), field, temperature);
  });
}

rohf_status rohf_matrix_resistance(const rohf_strand* strand, double field, double temperature,
                                   double* result) {
  return guarded([&] {
    given(result, "the result") =
        matrix_resistance(given(strand, "the strand"), field, temperature);
  });
}

rohf_status rohf_engine_create(const rohf_strand* strand, size_t points,
                               const rohf_options* options, rohf_engine** engine) {
  return rohf_engine_create_regions(&strand, &points, 1, options, engine);
}

rohf_status rohf_engine_create_regions(const rohf_strand* const* strands, const size_t* points,
                                       size_t regions, const rohf_options* options,
                                       rohf_engine** engine) {
  return rohf_engine_create_losses(strands, points, regions, ROHF_TRANSPORT, options, engine);
}

rohf_status rohf_engine_create_losses(const rohf_strand* const* strands, const size_t* points,
                                      size_t regions, int losses, const rohf_options* options,
                                      rohf_engine** engine) {
  return rohf_engine_create_filled(strands, points, regions, losses, 0, options, engine);
}

rohf_status rohf_engine_create_filled(const rohf_strand* const* strands, const size_t* points,
                                      size_t regions, int losses, double fill,
                                      const rohf_options* options, rohf_engine** engine) {
  return create(engine, [&] {
    one_of<int>(losses > 0 ? losses : -1, ROHF_TRANSPORT + ROHF_MAGNETIZATION,
                "the choice of losses");
    Options chosen = to_options(options);
    chosen.losses = {(losses & ROHF_TRANSPORT) != 0, (losses & ROHF_MAGNETIZATION) != 0};
    std::vector<Strand> types;
    std::vector<Region> all;
    for (std::size_t r = 0; r < regions; ++r) {
      add_region(given((&given(strands, "the list of strands"))[r], "a strand"),
                 (&given(points, "the list of points"))[r], types, all);
    }
    return Engine(types, all, chosen, Fill(fill));
  });
}

rohf_status rohf_engine_points(const rohf_engine* engine, size_t* points) {
  return guarded([&] { given(points, "the result") = given(engine, "the engine").points(); });
}

rohf_status rohf_set_lengths(rohf_engine* engine, const double* lengths, size_t count) {
  return guarded([&] {
    given(engine, "the engine").set_lengths({&given(lengths, "the lengths"), count});
  });
}

rohf_status rohf_grouping_create(rohf_engine* engine, const int32_t* group_of_point,
                                 const double* weights, size_t count, size_t groups,
                                 rohf_grouping** grouping) {
  return create(grouping, [&] {
    return given(engine, "the engine")
        .make_grouping({&given(group_of_point, "the groups"), count}, groups,
                       {weights, weights != nullptr ? count : 0});
  });
}

rohf_status rohf_initialize(rohf_engine* engine, const rohf_inputs* inputs,
                            const rohf_output* outputs, size_t output_count) {
  return initialize(engine, inputs, outputs, output_count);
}

rohf_status rohf_trial(rohf_engine* engine, double dt, const rohf_inputs* inputs,
                       const rohf_output* outputs, size_t output_count) {
  return take_step(&Engine::trial, engine, dt, inputs, outputs, output_count);
}

rohf_status rohf_step(rohf_engine* engine, double dt, const rohf_inputs* inputs,
                      const rohf_output* outputs, size_t output_count) {
  return take_step(&Engine::step, engine, dt, inputs, outputs, output_count);
}

rohf_status rohf_initialize_vector(rohf_engine* engine, const rohf_vector_inputs* inputs,
                                   const rohf_output* outputs, size_t output_count) {
  return initialize(engine, inputs, outputs, output_count);
}

rohf_status rohf_trial_vector(rohf_engine* engine, double dt, const rohf_vector_inputs* inputs,
                              const rohf_output* outputs, size_t output_count) {
  return take_step(&Engine::trial, engine, dt, inputs, outputs, output_count);
}

rohf_status rohf_step_vector(rohf_engine* engine, double dt, const rohf_vector_inputs* inputs,
                             const rohf_output* outputs, size_t output_count) {
  return take_step(&Engine::step, engine, dt, inputs, outputs, output_count);
}

rohf_status rohf_commit(rohf_engine* engine) {
  return guarded([&] { given(engine, "the engine").commit(); });
}

rohf_status rohf_synchronize(rohf_engine* engine) {
  return guarded([&] { given(engine, "the engine").synchronize(); });
}

rohf_status rohf_read_energies(const rohf_engine* engine, size_t first, size_t count,
                               double* energies) {
  return guarded([&] {
    static_assert(sizeof(Energy) == 3 * sizeof(double));
    given(engine, "the engine")
        .read_energies(first, {reinterpret_cast<Energy*>(&given(energies, "the energies")), count});
  });
}

rohf_status rohf_read_loss(const rohf_engine* engine, int quantity, size_t first, size_t count,
                           double* energies) {
  return guarded([&] { read_loss(given(engine, "the engine"), quantity, first, count, energies); });
}

rohf_status rohf_snapshot_take(const rohf_engine* engine, rohf_snapshot** snapshot) {
  if (snapshot == nullptr || *snapshot == nullptr) {
    return create(snapshot, [&] { return given(engine, "the engine").snapshot(); });
  }
  return guarded([&] { given(engine, "the engine").snapshot(**snapshot); });
}

rohf_status rohf_snapshot_restore(rohf_engine* engine, const rohf_snapshot* snapshot) {
  return guarded([&] { given(engine, "the engine").restore(given(snapshot, "the snapshot")); });
}

rohf_status rohf_save_state(const rohf_engine* engine, const char* path) {
  return guarded([&] { save_state(given(engine, "the engine"), &given(path, "the path")); });
}

rohf_status rohf_load_state(rohf_engine* engine, const char* path) {
  return guarded([&] { load_state(given(engine, "the engine"), &given(path, "the path")); });
}

void rohf_strand_free(rohf_strand* strand) { delete strand; }
void rohf_engine_free(rohf_engine* engine) { delete engine; }
void rohf_grouping_free(rohf_grouping* grouping) { delete grouping; }
void rohf_snapshot_free(rohf_snapshot* snapshot) { delete snapshot; }

}  // extern "C"
#pragma GCC visibility pop
}  // namespace rohf::c_interface
