/* A normal spot heats adiabatically under a steady current. The integral of I^2 dt (the MIITs) must
 * equal that of C/Rm dT. The whole strand is given the heat capacity of copper. */

#include <math.h>
#include <rohf/rohf.h>
#include <stdio.h>
#include <stdlib.h>

static void require(rohf_status status) {
  if (status == ROHF_OK) return;
  fprintf(stderr, "%s\n", rohf_last_error());
  exit(1);
}

/* J/(m K) of a 1 mm strand, from 9.4 to 123 K (CUDI's fits). */
static double heat_capacity(double t) {
  const double per_volume = t < 31.134
                                ? -8250.3 + t * (3469.5 + t * (-455.61 + t * (29.871 - 0.3045 * t)))
                                : 178432 + t * (-31595 + t * (1508.9 + t * (-14.024 + 0.0419 * t)));
  return 7.854e-7 * per_volume;
}

int main(void) {
  const double current = 600, field = 5, start = 10, dt = 2e-5;
  const int steps = 2500;
  double temperature = start, power = 0, slope = 0;
  const rohf_inputs inputs = {{&current, 1}, {&field, 1}, {&temperature, 1}};
  const rohf_output outputs[] = {{ROHF_P_TOTAL, &power, 1}, {ROHF_DP_DT, &slope, 1}};
  rohf_strand* strand = NULL;
  rohf_engine* engine = NULL;
  require(rohf_strand_load("nbti-54", &strand));
  require(rohf_engine_create(strand, 1, NULL, &engine));
  require(rohf_initialize(engine, &inputs, NULL, 0));

  for (int step = 0; step < steps; ++step) {
    const double before = temperature;
    for (double correction = 1; fabs(correction) > 1e-9;) {
      const double capacity = heat_capacity((before + temperature) / 2);
      require(rohf_trial(engine, dt, &inputs, outputs, 2));
      correction = (power * dt - capacity * (temperature - before)) / (capacity - slope * dt);
      temperature += correction;
    }
    require(rohf_commit(engine));
  }

  double integral = 0;
  for (int i = 0; i < 1000; ++i) {
    const double t = start + (i + 0.5) * (temperature - start) / 1000;
    double resistance = 0;
    require(rohf_matrix_resistance(strand, field, t, &resistance));
    integral += heat_capacity(t) / resistance * (temperature - start) / 1000;
  }
  printf("hot spot (K): %.4f\nI^2 dt (A2 s): %.2f\nC/Rm dT (A2 s): %.2f\n", temperature,
         current * current * dt * steps, integral);
  rohf_engine_free(engine);
  rohf_strand_free(strand);
}
