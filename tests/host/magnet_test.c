/* Steps the magnet of case.yaml once, and prints what it shows. */
#include <rohf/rohf.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  rohf_magnet* magnet = NULL;
  rohf_magnet_snapshot* start = NULL;
  rohf_magnet_step step;
  rohf_magnet_state state;
  const double before[] = {5000, 5000}, after[] = {5001, 4998};
  const int64_t conductor = 3;
  double voltage[2], dv_di[4], resistance[2];
  const char* name = NULL;
  if (rohf_magnet_load("case.yaml", NULL, ROHF_HEAT_AS_IN_CASE, &magnet) ||
      rohf_magnet_section(magnet, 1, &name) || strcmp(name, "lower") != 0 ||
      rohf_magnet_initialize(magnet, before, 2) || rohf_magnet_snapshot_take(magnet, &start) ||
      rohf_magnet_make_normal(magnet, &conductor, 1) ||
      rohf_magnet_trial(magnet, 1e-4, after, 1, NULL, NULL, NULL, NULL) != ROHF_BAD_INPUT ||
      rohf_magnet_trial(magnet, 1e-4, after, 2, voltage, dv_di, resistance, &step) ||
      rohf_magnet_commit(magnet) || rohf_magnet_write_results(magnet, "results") ||
      rohf_magnet_snapshot_restore(magnet, start) || rohf_magnet_read_state(magnet, &state) ||
      state.time != 0) {
    fprintf(stderr, "%s\n", rohf_last_error());
    return 1;
  }
  printf("%.17g %.17g %.17g %.17g\n", voltage[1], dv_di[1], resistance[0],
         step.power[ROHF_P_TOTAL]);
  rohf_magnet_snapshot_free(start);
  rohf_magnet_free(magnet);
  return 0;
}
