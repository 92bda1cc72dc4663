#pragma once

#include "host/formats/named_file.hpp"
#include "host/run/run_plan.hpp"

namespace rohf {

Temperature parse_temperature(const Yaml& yaml, const Coil& coil, double time_step,
                              Reading& reading);

}  // namespace rohf
