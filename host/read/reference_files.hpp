#pragma once

#include "host/fit/references.hpp"
#include "host/fit/study.hpp"
#include "host/formats/named_file.hpp"

namespace rohf {

/// The file that `rohf reference` leaves beside its runs, for `rohf fit` to take the constants
/// from.
inline constexpr std::string_view constants_file = "constants.yaml";

/// The folder, beside that file, of the runs that a fit is only tested on.
inline constexpr std::string_view unseen_folder = "unseen";

Reference read_reference(const Table& table);
/// Files, FiQuS text_output folders, and folders of either. The renamings hold for each CSV file.
ReferenceSet read_references(const std::vector<Path>& paths, Reading& reading,
                             const Renamings& renamings = {});

/// A geometry file.
Study parse_study(const Yaml& yaml, Reading& reading);
/// The same, but for parse_low_field_law().
Study parse_plain_study(const Yaml& yaml, Reading& reading);

}  // namespace rohf
