/* A user of release 0.2.0, built against that release's own header. Its argument is a state file.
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
  const double current = 200, bx[] = {0.4, -1}, by[] = {1.5, 0.2}, temperature = 2.5;
  const size_t points = 2;
  const rohf_options options = {ROHF_CPU, ROHF_DOUBLE, 1, 0, NULL};
  const rohf_vector_inputs inputs = {{&current, 1}, {bx, 2}, {by, 2}, {&temperature, 1}};
  const int wanted[] = {ROHF_P_FILAMENT, ROHF_P_COUPLING, ROHF_P_MATRIX,   ROHF_MX,
                        ROHF_MY,         ROHF_DMX_DBY,    ROHF_RESISTANCE, ROHF_LOAD};
  rohf_strand* strand = NULL;
  rohf_engine* engine = NULL;
  double values[9][2];
  rohf_output outputs[8];
  if (count != 2) return 2;

  require(rohf_strand_load("lhc-mb-outer", &strand));
  const rohf_strand* strands = strand;
  require(rohf_engine_create_losses(&strands, &points, 1, ROHF_TRANSPORT + ROHF_MAGNETIZATION,
                                    &options, &engine));
  require(rohf_load_state(engine, arguments[1]));
  for (int i = 0; i < 8; ++i) {
    const rohf_output output = {wanted[i], values[i], 2, ROHF_HOST, NULL};
    outputs[i] = output;
  }
  require(rohf_trial_vector(engine, 0.01, &inputs, outputs, 8));
  require(rohf_commit(engine));
  require(rohf_read_loss(engine, ROHF_P_TOTAL, 0, 2, values[8]));
  for (int i = 0; i < 9; ++i) printf("%.17g\n%.17g\n", values[i][0], values[i][1]);
  rohf_engine_free(engine);
  rohf_strand_free(strand);
}
