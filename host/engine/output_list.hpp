#pragma once

#include <array>
#include <string_view>

#include "rohf/output.hpp"

namespace rohf {

struct OutputField {
  std::string_view name;
  Output Outputs::*member;
};

/// In the order of the kernels' results, and of the C interface's enumeration.
inline constexpr std::array<OutputField, 10> output_fields{{
    {"voltage", &Outputs::voltage},
    {"flux", &Outputs::flux},
    {"p_hysteresis", &Outputs::p_hysteresis},
    {"p_eddy", &Outputs::p_eddy},
    {"p_joule", &Outputs::p_joule},
    {"p_total", &Outputs::p_total},
    {"stored_energy", &Outputs::stored_energy},
    {"dv_di", &Outputs::dv_di},
    {"dv_dt", &Outputs::dv_dt},
    {"dp_dt", &Outputs::dp_dt},
}};

}  // namespace rohf
