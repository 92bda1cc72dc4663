#include "host/report/run_files.hpp"

#include "host/report/loss_picture.hpp"

namespace rohf {
namespace {

/// A name that a spreadsheet will neither split nor take for a formula.
std::string csv_text(const std::string& name) {
  const bool formula = name.find_first_of("=+-@\t\r") == 0 && !parse_number(name);
  if (!formula && name.find_first_of(",;\"\r\n") == std::string::npos) return name;
  std::string quoted = formula ? "\"'" : "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

void write_loss_map(const Results& results, const Path& path) {
  const Coil& coil = results.run.coil;
  const bool has_z = coil.geometry == Geometry::points;
  OutputFile file(path);
  file.print("block,conductor,strand,x,y,hysteresis,eddy,joule,total{}\n", has_z ? ",z" : "");
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const Site& site = coil.sites[s];
    const Energy loss = results.loss.of_site(s);
    file.print("{},{},{},{},{},{},{},{},{}", csv_text(coil.blocks[site.block].name), site.conductor,
               site.strand, site.x, site.y, loss.hysteresis, loss.eddy, loss.joule, loss.total());
    if (has_z) file.print(",{}", site.z);
    file.print("\n");
  }
  file.close();
}

void write_series(const Results& results, const Path& path) {
  const Case& run = results.run;
  const std::size_t named_circuits = run.circuits.size() > 1 ? run.circuits.size() : 0;
  OutputFile file(path);
  file.print("time,current,voltage,p_hysteresis,p_eddy,p_joule,p_total");
  for (std::size_t c = 0; c < named_circuits; ++c) {
    file.print(",{},{}", csv_text("current_" + run.circuits[c].name),
               csv_text("voltage_" + run.circuits[c].name));
  }
  for (std::size_t sample = 0; sample < run.times.size(); ++sample) {
    const Totals totals = results.series.totals(sample);
    file.print("\n{},{},{},{},{},{},{}", run.times[sample], results.currents[0][sample],
               totals.voltage, totals.p_hysteresis, totals.p_eddy, totals.p_joule,
               totals.p_total());
    for (std::size_t c = 0; c < named_circuits; ++c) {
      file.print(",{},{}", results.currents[c][sample], results.series.voltage(sample, c));
    }
  }
  file.print("\n");
  file.close();
}

}  // namespace

std::string write_run_files(const Results& results, const Path& folder, Staging& staging) {
  write_loss_map(results, staging.add(folder / map_file));
  write_series(results, staging.add(folder / series_file));
  staging.add(folder / picture_file, loss_picture(results.run.coil, results.loss, Picture::still));
  staging.add(folder / page_file,
              run_page(results, loss_picture(results.run.coil, results.loss, Picture::live)));
  std::string summary = summary_json(results);
  staging.add(folder / summary_file, summary);
  return summary;
}

}  // namespace rohf
