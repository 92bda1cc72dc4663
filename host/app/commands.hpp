#pragma once

/// What each command does, once its arguments have been read.

#include "bench/throughput.hpp"
#include "host/solve/run_case.hpp"
#include "host/write/fit_files.hpp"

namespace rohf::app {

class ProgressBar;

/// Has a run show its notes and its progress, and stop on the signals that a SignalWatch sees.
void show_on_terminal(ProgressBar& bar, RunOptions& options);

struct RunArguments {
  Path case_file;
  RunOptions options;
  std::string checkpoint_every;
  std::vector<std::string> changes;  ///< each PATH=VALUE

  bool dry_run = false;
};
void run_command(RunArguments arguments, const Ranks& ranks);

struct StudyArguments {
  Path study_file;
  RunOptions options;
  std::size_t member = 0;  ///< from 1; 0 for all of them
  bool dry_run = false;
};
void study_command(StudyArguments arguments, const Ranks& ranks);

struct ImpedanceArguments {
  Path case_file, folder;
  std::vector<double> frequencies;
  double amplitude = 1, current = 0;
  Options options;
};
void impedance_command(ImpedanceArguments arguments);

struct StrandArguments {
  std::string strand;
  Path drive, plot;
  std::string losses = "transport", columns;
  Options options;
};
void strand_command(const StrandArguments& arguments);

struct ReferenceArguments {
  Path geometry, folder;
  int threads = 0;
};
void reference_command(const ReferenceArguments& arguments);

struct FitArguments {
  std::vector<Path> references;
  FitOptions options;
  std::string cells = "7", like, columns;
  FitPaths paths;
  bool json = false;
};
/// Reads, fits and writes, and prints nothing.
Fit fit_files(FitArguments arguments);
void fit_command(FitArguments arguments);

struct FmuArguments {
  Path case_file, unit;
};

struct ImportArguments {
  Path model, folder;
  int threads = 0;
};
void fmu_command(const FmuArguments& arguments);
void import_command(const ImportArguments& arguments);

void bench_command(const bench::Request& request, bool json);
void info_command();
void schema_command();

}  // namespace rohf::app
