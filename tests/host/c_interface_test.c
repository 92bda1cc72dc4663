#include <math.h>
#include <rohf/rohf.h>
#include <stdio.h>
#include <string.h>

static int failures = 0;

static void expect(int holds, int line) {
  if (!holds) fprintf(stderr, "line %d fails; the last error was: %s\n", line, rohf_last_error());
  failures += !holds;
}
#define EXPECT(condition) expect((condition), __LINE__)
#define SUCCEEDS(call) EXPECT((call) == ROHF_OK)
#define REFUSES(call, words) \
  EXPECT((call) == ROHF_BAD_INPUT && strstr(rohf_last_error(), (words)) != NULL)

int main(int argc, char** argv) {
  rohf_strand* strand = NULL;
  rohf_engine* engine = NULL;
  rohf_grouping* all = NULL;
  rohf_snapshot* snapshot = NULL;
  double current[] = {500, 900}, field = 1, temperature = 2, power[2], sum = 0, energies[6];
  const int32_t groups[] = {0, 0};
  const rohf_options unknown = {.backend = 9};
  const rohf_inputs inputs = {{current, 2}, {&field, 1}, {&temperature, 1}};
  rohf_output output = {ROHF_P_TOTAL, power, 2};
  if (argc != 2) return 2;

  REFUSES(rohf_strand_load("absent", &strand), "neither a file nor a preset");
  REFUSES(rohf_strand_load(NULL, &strand), "null");
  SUCCEEDS(rohf_strand_load("nbti-54", &strand));
  REFUSES(rohf_engine_create(strand, 2, &unknown, &engine), "back end");
  REFUSES(rohf_engine_create(strand, (size_t)-1, NULL, &engine), "bytes");
  REFUSES(rohf_commit(engine), "null");
  SUCCEEDS(rohf_engine_create(strand, 2, NULL, &engine));
  rohf_strand_free(strand);

  SUCCEEDS(rohf_snapshot_take(engine, &snapshot));
  SUCCEEDS(rohf_step(engine, 1e-3, &inputs, &output, 1));
  SUCCEEDS(rohf_save_state(engine, argv[1]));
  SUCCEEDS(rohf_snapshot_restore(engine, snapshot));
  SUCCEEDS(rohf_grouping_create(engine, groups, NULL, 2, 1, &all));
  output = (rohf_output){ROHF_P_TOTAL, &sum, 1, ROHF_HOST, all};
  SUCCEEDS(rohf_trial(engine, 1e-3, &inputs, &output, 1));
  EXPECT(sum > 0 && sum == power[0] + power[1]);

  output.quantity = 99;
  REFUSES(rohf_trial(engine, 1e-3, &inputs, &output, 1), "quantity");
  REFUSES(rohf_commit(engine), "no trial");
  current[1] = NAN;
  REFUSES(rohf_trial(engine, 1e-3, &inputs, NULL, 0), "current at point 1");
  SUCCEEDS(rohf_load_state(engine, argv[1]));
  SUCCEEDS(rohf_read_energies(engine, 0, 2, energies));
  EXPECT(fabs(energies[3] + energies[4] + energies[5] - 1e-3 * power[1]) < 1e-15);
  REFUSES(rohf_read_energies(engine, 1, 2, energies), "point");

  rohf_engine_free(engine);
  rohf_grouping_free(all);
  rohf_snapshot_free(snapshot);
  return failures;
}
