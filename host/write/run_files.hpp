#pragma once

#include "host/formats/output_file.hpp"
#include "host/run/results.hpp"

namespace rohf {

inline constexpr std::string_view summary_file = "summary.json";
inline constexpr std::string_view map_file = "loss_map.csv";
inline constexpr std::string_view series_file = "timeseries.csv";
inline constexpr std::string_view hdf5_file = "results.h5";
inline constexpr std::string_view vtu_file = "loss_map.vtu";
inline constexpr std::string_view metal_file = "metal.vtu";
inline constexpr std::string_view picture_file = "loss_map.svg";
inline constexpr std::string_view turns_file = "turns.csv";
inline constexpr std::string_view harmonics_file = "harmonics.csv";
inline constexpr std::string_view cycles_file = "cycles.csv";
inline constexpr std::string_view movie_file = "temperature.xdmf";
inline constexpr std::string_view movie_data_file = "temperature.h5";
inline constexpr std::string_view page_file = "report.html";

/// Of summary.json and results.h5.
inline constexpr std::int64_t results_version = 1;

/// A column of losses: a kind, or their total.
struct LossColumn {
  std::optional<Quantity> kind;

  [[nodiscard]] std::string_view name() const {
    return kind ? row_of(*kind).energy_name() : "total";
  }
  [[nodiscard]] double of(const Ledger& ledger) const {
    return kind ? ledger[*kind] : ledger.total();
  }
};
/// Every kind and the total, in the order of the files: what came after the first release is last.
std::vector<LossColumn> file_columns();
/// The kinds that a case computes, then the total.
std::vector<LossColumn> shown_columns(const Losses& losses);

/// Stages every file but those with a value for each point, and returns the summary.
std::string write_run_files(const Results& results, const Path& folder, Staging& staging);

/// The cells of the metal, with their loss, for ParaView; and a table of its parts, for the page.
std::string metal_vtu(const Results& results);
std::string metal_section(const Results& results);

std::string summary_json(const Results& results);
std::string run_page(const Results& results);
/// Its headline figures, warnings and curves, as markup to put into another page.
std::string run_card(const Results& results);

/// The page's first screen: what was run, and its key figures.
std::string what_was_run(const Results& results);
std::string key_figures(const Results& results);
/// Of a discharge whose order is known.
std::string order_in_words(const RunPlan& run);

/// The sections of the page that only a discharge has.
std::string discharge_sequence(const Results& results);
std::string discharge_account(const Results& results);
/// V, the most that the coil's resistance times the current in its leads comes to.
double peak_resistive_voltage(const Results& results);
/// Not for a coil that takes its own energy, whose leads show next to nothing of its voltages.
bool tells_of_leads(const Results& results);
/// What protects the magnet, in a line.
std::string discharge_headline(const Results& results);
/// Its currents and its hot spot; and the rest.
std::string first_discharge_charts(const Results& results);
std::string discharge_charts(const Results& results);

/// Some columns of timeseries.csv against the time, each under its label and with any measurement.
std::string time_chart(const Results& results, const std::string& title, const std::string& axis,
                       const std::vector<std::pair<std::string, std::string>>& labelled_columns);

/// The same of a ramp's heat and of its cycles; each is empty if it has neither.
std::string cycle_overview(const Results& results);
std::string cycle_headline(const Results& results);
std::string cycle_charts(const Results& results);
/// A header, and a row for each column that was read or left unused.
std::vector<std::vector<std::string>> reading_table(const Notes& notes);

}  // namespace rohf
