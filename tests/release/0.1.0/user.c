/* A user of release 0.1.0, built against that release's own header. Its argument is a state file.
 */

#include <rohf/rohf.h>
#include <stdio.h>
#include <stdlib.h>

static void require(rohf_status status) {
  if (status == ROHF_OK) return;
  fprintf(stderr, "%s\n", rohf_last_error());
  exit(1);
}

int main(int count, char** arguments) {
  const double currents[] = {900, -400}, field = 2, temperature = 2.5, lengths[] = {1, 2, 3};
  const int32_t groups[] = {0, 1, 1};
  const rohf_options options = {ROHF_CPU, ROHF_DOUBLE, 1, 0, NULL};
  rohf_strand* strand = NULL;
  rohf_engine* engine = NULL;
  rohf_grouping* grouping = NULL;
  rohf_snapshot* snapshot = NULL;
  double values[ROHF_DP_DT + 1][2], energies[3][3], critical = 0, resistance = 0;
  rohf_output outputs[ROHF_DP_DT + 1];
  if (count != 2) return 2;

  require(rohf_strand_load("nbti-54", &strand));
  require(rohf_critical_current(strand, field, temperature, &critical));
  require(rohf_matrix_resistance(strand, field, temperature, &resistance));
  require(rohf_engine_create(strand, 3, &options, &engine));
  require(rohf_load_state(engine, arguments[1]));
  require(rohf_set_lengths(engine, lengths, 3));
  require(rohf_grouping_create(engine, groups, NULL, 3, 2, &grouping));
  for (int quantity = ROHF_VOLTAGE; quantity <= ROHF_DP_DT; ++quantity) {
    const rohf_output output = {quantity, values[quantity], 2, ROHF_HOST, grouping};
    outputs[quantity] = output;
  }
  const rohf_inputs inputs = {{currents, 2, ROHF_HOST, grouping}, {&field, 1}, {&temperature, 1}};
  require(rohf_snapshot_take(engine, &snapshot));
  require(rohf_step(engine, 1, &inputs, NULL, 0));
  require(rohf_snapshot_restore(engine, snapshot));
  require(rohf_trial(engine, 1e-3, &inputs, outputs, ROHF_DP_DT + 1));
  require(rohf_commit(engine));
  require(rohf_synchronize(engine));
  require(rohf_read_energies(engine, 0, 3, energies[0]));

  printf("%.17g\n%.17g\n", critical, resistance);
  for (int i = 0; i <= ROHF_DP_DT; ++i) printf("%.17g\n%.17g\n", values[i][0], values[i][1]);
  for (int i = 0; i < 9; ++i) printf("%.17g\n", energies[i / 3][i % 3]);
  rohf_snapshot_free(snapshot);
  rohf_grouping_free(grouping);
  rohf_engine_free(engine);
  rohf_strand_free(strand);
}
