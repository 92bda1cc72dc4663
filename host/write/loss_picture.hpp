#pragma once

#include <map>

#include "host/run/results.hpp"

namespace rohf {

struct Picture {
  std::string svg;                 ///< the cross-section, coloured by total loss
  std::vector<std::size_t> sites;  ///< in the order of its circles
};

/// A table of points is seen along z.
Picture loss_picture(const Results& results);

/// The cross-section in grey, with some of its conductors numbered and coloured by a value.
std::string conductor_picture(const Coil& coil, const std::map<std::int64_t, double>& values,
                              const std::string& title);

/// The picture in a page, with all that loss_picture.js can show in it.
std::string live_map(const Results& results);

}  // namespace rohf
