#pragma once

#include "host/files/output_file.hpp"
#include "host/run/results.hpp"

namespace rohf {

inline constexpr std::string_view summary_file = "summary.json";
inline constexpr std::string_view map_file = "loss_map.csv";
inline constexpr std::string_view series_file = "timeseries.csv";
inline constexpr std::string_view hdf5_file = "results.h5";
inline constexpr std::string_view vtu_file = "loss_map.vtu";
inline constexpr std::string_view picture_file = "loss_map.svg";
inline constexpr std::string_view page_file = "report.html";

/// Of summary.json and results.h5.
inline constexpr std::int64_t results_version = 1;

/// Stages every file but those with a value for each point, and returns the summary.
std::string write_run_files(const Results& results, const Path& folder, Staging& staging);

std::string summary_json(const Results& results);
std::string run_page(const Results& results, const std::string& picture);

}  // namespace rohf
