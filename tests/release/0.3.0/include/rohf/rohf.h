/* The C interface of rohf::rohf. engine.hpp says more of each call.
 *
 * No exception leaves these functions. A call that returns ROHF_BAD_INPUT has left the committed
 * state as it was. Structures that are all zeros mean the defaults, and never gain members. */

#ifndef ROHF_ROHF_H
#define ROHF_ROHF_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this is C */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct rohf_strand rohf_strand;
typedef struct rohf_engine rohf_engine;
typedef struct rohf_grouping rohf_grouping;
typedef struct rohf_snapshot rohf_snapshot;
typedef struct rohf_magnet rohf_magnet;
typedef struct rohf_magnet_snapshot rohf_magnet_snapshot;

typedef enum { ROHF_OK, ROHF_FAILURE, ROHF_BAD_INPUT } rohf_status;

enum { ROHF_AUTO, ROHF_CPU, ROHF_CUDA };
enum { ROHF_DOUBLE, ROHF_SINGLE };
enum { ROHF_HOST, ROHF_DEVICE };
enum {
  ROHF_VOLTAGE,       /* V/m */
  ROHF_FLUX,          /* Wb/m */
  ROHF_P_HYSTERESIS,  /* W/m */
  ROHF_P_EDDY,        /* W/m */
  ROHF_P_JOULE,       /* W/m */
  ROHF_P_TOTAL,       /* W/m */
  ROHF_STORED_ENERGY, /* J/m */
  ROHF_DV_DI,         /* Ohm/m */
  ROHF_DV_DT,         /* V/(m K) */
  ROHF_DP_DT,         /* W/(m K) */
  /* These need ROHF_MAGNETIZATION. */
  ROHF_P_FILAMENT,    /* W/m */
  ROHF_P_COUPLING,    /* W/m */
  ROHF_P_MATRIX,      /* W/m */
  ROHF_P_INTERSTRAND, /* a cable's, which no engine gives */
  ROHF_MX,            /* A m */
  ROHF_MY,
  ROHF_DMX_DBX, /* A m/T */
  ROHF_DMX_DBY,
  ROHF_DMY_DBX,
  ROHF_DMY_DBY,
  ROHF_MAGNETIZATION_ENERGY, /* J/m */
  /* These do not. */
  ROHF_RESISTANCE, /* Ohm/m */
  ROHF_LOAD        /* |I|/Ic */
};
/* Which losses an engine computes: one of these, or their sum. */
enum { ROHF_TRANSPORT = 1, ROHF_MAGNETIZATION = 2 };

typedef struct {
  int backend;
  int precision;
  int threads;
  int device;
  void* stream; /* a cudaStream_t */
} rohf_options;

/* One value for all of the points, one for each, or with a grouping one for each group. */
typedef struct {
  const double* values;
  size_t count;
  int location;
  const rohf_grouping* grouping;
} rohf_input;

typedef struct {
  rohf_input current;     /* A */
  rohf_input field;       /* T, along x */
  rohf_input temperature; /* K */
} rohf_inputs;

/* The same with the field as a vector across the strand. */
typedef struct {
  rohf_input current; /* A */
  rohf_input bx;      /* T */
  rohf_input by;
  rohf_input temperature; /* K */
} rohf_vector_inputs;

/* A value for each point, or with a grouping a weighted sum for each group. */
typedef struct {
  int quantity;
  double* values;
  size_t count;
  int location;
  const rohf_grouping* grouping;
} rohf_output;

const char* rohf_version(void);
/* The message of this thread's last failure. It lasts until its next one. */
const char* rohf_last_error(void);

/* For a binding's own checks: makes `cause` that message, and returns ROHF_BAD_INPUT. */
rohf_status rohf_refuse(const char* cause);

/* A preset's name, or a strand file's. */
rohf_status rohf_strand_load(const char* name, rohf_strand** strand);
/* Ic (A) and the matrix's resistance (Ohm/m) in an applied field (T) at a temperature (K). */
rohf_status rohf_critical_current(const rohf_strand* strand, double field, double temperature,
                                  double* result);
rohf_status rohf_matrix_resistance(const rohf_strand* strand, double field, double temperature,
                                   double* result);

/* `options` may be null. The engine copies its strands. */
rohf_status rohf_engine_create(const rohf_strand* strand, size_t points,
                               const rohf_options* options, rohf_engine** engine);
/* Region r has points[r] consecutive points of strands[r]. */
rohf_status rohf_engine_create_regions(const rohf_strand* const* strands, const size_t* points,
                                       size_t regions, const rohf_options* options,
                                       rohf_engine** engine);
/* The same, where the two above compute ROHF_TRANSPORT alone. */
rohf_status rohf_engine_create_losses(const rohf_strand* const* strands, const size_t* points,
                                      size_t regions, int losses, const rohf_options* options,
                                      rohf_engine** engine);
/* The same for a field solver, whose coil the strands fill to this share: see rohf::Fill. */
rohf_status rohf_engine_create_filled(const rohf_strand* const* strands, const size_t* points,
                                      size_t regions, int losses, double fill,
                                      const rohf_options* options, rohf_engine** engine);
rohf_status rohf_engine_points(const rohf_engine* engine, size_t* points);
rohf_status rohf_set_lengths(rohf_engine* engine, const double* lengths, size_t count);
/* Groups count from 0. Sums weigh by `weights`, or if that is null by the lengths. */
rohf_status rohf_grouping_create(rohf_engine* engine, const int32_t* group_of_point,
                                 const double* weights, size_t count, size_t groups,
                                 rohf_grouping** grouping);

rohf_status rohf_initialize(rohf_engine* engine, const rohf_inputs* inputs,
                            const rohf_output* outputs, size_t output_count);
rohf_status rohf_trial(rohf_engine* engine, double dt, const rohf_inputs* inputs,
                       const rohf_output* outputs, size_t output_count);
/* Only after a trial that succeeded. */
rohf_status rohf_commit(rohf_engine* engine);
/* A trial and its commit, in place. */
rohf_status rohf_step(rohf_engine* engine, double dt, const rohf_inputs* inputs,
                      const rohf_output* outputs, size_t output_count);
rohf_status rohf_initialize_vector(rohf_engine* engine, const rohf_vector_inputs* inputs,
                                   const rohf_output* outputs, size_t output_count);
rohf_status rohf_trial_vector(rohf_engine* engine, double dt, const rohf_vector_inputs* inputs,
                              const rohf_output* outputs, size_t output_count);
rohf_status rohf_step_vector(rohf_engine* engine, double dt, const rohf_vector_inputs* inputs,
                             const rohf_output* outputs, size_t output_count);
rohf_status rohf_synchronize(rohf_engine* engine);

/* Hysteresis, eddy and Joule energy (J/m) of each of `count` points from `first` on: 3 count
 * values. */
rohf_status rohf_read_energies(const rohf_engine* engine, size_t first, size_t count,
                               double* energies);

/* The energy (J/m) of one loss, named by its power, such as ROHF_P_FILAMENT; or with ROHF_P_TOTAL,
 * of all: `count` values. */
rohf_status rohf_read_loss(const rohf_engine* engine, int quantity, size_t first, size_t count,
                           double* energies);

/* *snapshot is null, or an earlier snapshot whose memory is to be used again. */
rohf_status rohf_snapshot_take(const rohf_engine* engine, rohf_snapshot** snapshot);
rohf_status rohf_snapshot_restore(rohf_engine* engine, const rohf_snapshot* snapshot);
rohf_status rohf_save_state(const rohf_engine* engine, const char* path);
rohf_status rohf_load_state(rohf_engine* engine, const char* path);

/* A magnet with terminals: magnet.hpp says more of each call. `count` is the number of its
 * sections wherever there are currents, and an array for results may be null. */

enum { ROHF_HEAT_AS_IN_CASE, ROHF_HEAT_ON, ROHF_HEAT_OFF };

typedef struct {
  double hottest;                       /* K */
  double next_step;                     /* s; below dt, it advises trying the step again */
  double current_tolerance;             /* A */
  double power[ROHF_P_INTERSTRAND + 1]; /* W, at ROHF_P_TOTAL and each other ROHF_P_; else 0 */
} rohf_magnet_step;

typedef struct {
  double time;          /* s */
  double next_switch;   /* s */
  double hottest;       /* K */
  double stored_energy; /* J */
  double lost_energy;   /* J */
} rohf_magnet_state;

rohf_status rohf_magnet_load(const char* case_file, const rohf_options* options, int heat,
                             rohf_magnet** magnet);
rohf_status rohf_magnet_sizes(const rohf_magnet* magnet, size_t* sections, size_t* points);
/* Sections count from 0. The name lasts as long as the magnet. */
rohf_status rohf_magnet_section(const rohf_magnet* magnet, size_t section, const char** name);
/* Of its case and its steps so far, one a line. The text lasts until the next such call. */
rohf_status rohf_magnet_warnings(rohf_magnet* magnet, const char** text);

rohf_status rohf_magnet_initialize(rohf_magnet* magnet, const double* currents, size_t count);
/* dv_di has count times count values, as [voltage][current]. */
rohf_status rohf_magnet_trial(rohf_magnet* magnet, double dt, const double* currents, size_t count,
                              double* voltage, double* dv_di, double* resistance,
                              rohf_magnet_step* step);
rohf_status rohf_magnet_estimate(const rohf_magnet* magnet, double dt, const double* currents,
                                 size_t count, double* voltage, double* dv_di);
rohf_status rohf_magnet_commit(rohf_magnet* magnet);
rohf_status rohf_magnet_expect_switch(rohf_magnet* magnet);
rohf_status rohf_magnet_make_normal(rohf_magnet* magnet, const int64_t* conductors, size_t count);
rohf_status rohf_magnet_make_spot_normal(rohf_magnet* magnet, const int64_t* conductors,
                                         size_t count, double position, double length);
rohf_status rohf_magnet_fire_heaters(rohf_magnet* magnet);
rohf_status rohf_magnet_note(rohf_magnet* magnet, const char* column, double value);

rohf_status rohf_magnet_read_state(const rohf_magnet* magnet, rohf_magnet_state* state);
rohf_status rohf_magnet_read_temperatures(const rohf_magnet* magnet, size_t first, size_t count,
                                          double* temperatures);
/* As rohf_read_loss, and with ROHF_P_INTERSTRAND too. */
rohf_status rohf_magnet_read_loss(const rohf_magnet* magnet, int quantity, size_t first,
                                  size_t count, double* energies);

/* *snapshot is null, or an earlier snapshot that is to be replaced. */
rohf_status rohf_magnet_snapshot_take(const rohf_magnet* magnet, rohf_magnet_snapshot** snapshot);
rohf_status rohf_magnet_snapshot_restore(rohf_magnet* magnet, const rohf_magnet_snapshot* snapshot);
rohf_status rohf_magnet_save_state(const rohf_magnet* magnet, const char* path);
rohf_status rohf_magnet_load_state(rohf_magnet* magnet, const char* path);
rohf_status rohf_magnet_write_results(const rohf_magnet* magnet, const char* folder);

/* These take null too, and may be called in any order. */
void rohf_strand_free(rohf_strand* strand);
void rohf_engine_free(rohf_engine* engine);
void rohf_grouping_free(rohf_grouping* grouping);
void rohf_snapshot_free(rohf_snapshot* snapshot);
void rohf_magnet_free(rohf_magnet* magnet);
void rohf_magnet_snapshot_free(rohf_magnet_snapshot* snapshot);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif
