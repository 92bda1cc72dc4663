#pragma once

#include "host/magnet/case.hpp"
#include "host/read/named_file.hpp"

namespace rohf {

Temperature parse_temperature(const Yaml& yaml, const Coil& coil, double time_step,
                              Reading& reading);

}  // namespace rohf
