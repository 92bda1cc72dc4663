#include "host/write/fit_files.hpp"

#include "host/formats/json.hpp"
#include "host/formats/output_file.hpp"
#include "host/read/reference_files.hpp"
#include "host/write/strand_writer.hpp"

namespace rohf {
namespace {

Json errors_json(const FittedChain& chain) {
  const ErrorSummary& summary = chain.summary;
  Json json{{"cells", chain.cells.size()},
            {"mean_flux_error", summary.mean_flux},
            {"worst_flux_error", summary.worst_flux}};
  if (summary.mean_loss) json["mean_loss_error"] = *summary.mean_loss;
  if (summary.worst_loss) json["worst_loss_error"] = *summary.worst_loss;
  if (chain.unseen) json["unseen_flux_error"] = chain.unseen->mean_flux;
  if (chain.unseen && chain.unseen->mean_loss) json["unseen_loss_error"] = *chain.unseen->mean_loss;
  return json;
}

std::string percent(std::optional<double> fraction) {
  return fraction ? fmt::format("{:.2f} %", 100 * *fraction) : "-";
}

void write_response(const WireResponse& response, const Path& path) {
  OutputFile file(path);
  file.print("time,current,flux,p_total\n");
  for (std::size_t i = 0; i < response.time.size(); ++i) {
    file.print("{},{},{},{}\n", response.time[i], response.current[i], response.flux[i],
               response.p_total[i]);
  }
  file.close();
}

}  // namespace

std::vector<Path> write_study(const Strand& constants, const std::vector<StudyRun>& runs,
                              const std::vector<StudyRun>& unseen, const Path& folder) {
  Staging staging;
  std::vector<Path> paths;
  for (const StudyRun& run : unseen) {
    write_response(run.response, staging.add(folder / unseen_folder / (run.name + ".csv")));
  }
  for (const StudyRun& run : runs) {
    write_response(run.response, staging.add(paths.emplace_back(folder / (run.name + ".csv"))));
  }
  staging.add(folder / constants_file,
              "# The constants of these runs, for rohf fit. The cell is a placeholder.\n" +
                  to_yaml(constants));
  staging.publish();
  return paths;
}

std::string fit_yaml(const Fit& fit) {
  const ErrorSummary& summary = fit.sweep[fit.chosen].summary;
  std::string text = fmt::format("# Fitted by rohf to {} runs. Mean error of the flux: {}",
                                 fit.runs.size(), percent(summary.mean_flux));
  if (summary.mean_loss) text += "; of the loss: " + percent(summary.mean_loss);
  if (const auto& unseen = fit.sweep[fit.chosen].unseen)
    text += "; of the loss in other runs: " + percent(unseen->mean_loss);
  text += ".\n";
  for (const std::string& warning : fit.warnings) text += "# " + warning + "\n";
  return text + to_yaml(fit.strand);
}

std::string fit_json(const Fit& fit) {
  Json json = errors_json(fit.sweep[fit.chosen]);
  json["critical_current"] = fit.strand.critical_current;
  if (fit.left_out) json["left_out_flux_error"] = fit.left_out->mean_flux;
  if (fit.left_out && fit.left_out->mean_loss)
    json["left_out_loss_error"] = *fit.left_out->mean_loss;
  json["warnings"] = fit.warnings;
  for (const FittedChain& chain : fit.sweep) json["sweep"].push_back(errors_json(chain));
  for (std::size_t r = 0; r < fit.runs.size(); ++r) {
    const Reference& run = fit.runs[r];
    const RunError& error = fit.sweep[fit.chosen].errors[r];
    json["runs"].push_back({{"name", run.name},
                            {"amplitude", run.amplitude},
                            {"frequency", run.frequency},
                            {"flux_error", error.flux}});
    if (error.loss) json["runs"].back()["loss_error"] = *error.loss;
  }
  return to_text(json);
}

std::vector<std::vector<std::string>> fit_table(const Fit& fit) {
  std::vector<std::vector<std::string>> rows{
      {"cells", "mean flux", "worst flux", "mean loss", "worst loss", "unseen loss"}};
  for (const FittedChain& chain : fit.sweep) {
    const ErrorSummary& summary = chain.summary;
    const bool marked = fit.sweep.size() > 1 && &chain == &fit.sweep[fit.chosen];
    rows.push_back({fmt::format("{}{}", marked ? "chosen: " : "", chain.cells.size()),
                    percent(summary.mean_flux), percent(summary.worst_flux),
                    percent(summary.mean_loss), percent(summary.worst_loss),
                    percent(chain.unseen ? chain.unseen->mean_loss : std::nullopt)});
  }
  return rows;
}

void write_fit_files(const Fit& fit, const FitPaths& paths) {
  Staging staging;
  if (!paths.strand.empty()) staging.add(paths.strand, fit_yaml(fit));
  if (!paths.page.empty()) staging.add(paths.page, fit_page(fit));
  if (!paths.fiqus.empty()) staging.add(paths.fiqus, to_fiqus_csv(fit.strand.cells));
  staging.publish();
}

}  // namespace rohf
