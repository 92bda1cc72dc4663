/* Steps the magnet of a case file with one conductor normal. */
#include <rohf/rohf.h>
#include <stdio.h>

int main(int count, char** arguments) {
  rohf_magnet* magnet = NULL;
  rohf_magnet_snapshot* start = NULL;
  rohf_magnet_step step;
  rohf_magnet_state state;
  const double before = 500, after = 499;
  const int64_t conductor = 1;
  double voltage, dv_di, resistance;
  if (count != 2 || rohf_magnet_load(arguments[1], NULL, ROHF_HEAT_OFF, &magnet) ||
      rohf_magnet_initialize(magnet, &before, 1) || rohf_magnet_snapshot_take(magnet, &start) ||
      rohf_magnet_make_normal(magnet, &conductor, 1) ||
      rohf_magnet_trial(magnet, 1e-4, &after, 1, &voltage, &dv_di, &resistance, &step) ||
      rohf_magnet_commit(magnet) || rohf_magnet_write_results(magnet, "results") ||
      rohf_magnet_snapshot_restore(magnet, start) || rohf_magnet_read_state(magnet, &state)) {
    fprintf(stderr, "%s\n", rohf_last_error());
    return 1;
  }
  printf("%.17g\n%.17g\n%.17g\n%.17g\n%.17g\n", voltage, dv_di, resistance,
         step.power[ROHF_P_TOTAL], state.time);
  rohf_magnet_snapshot_free(start);
  rohf_magnet_free(magnet);
  return 0;
}
