#pragma once

#include <span>
#include <string>

namespace rohf::fmu {

/// The text of modelDescription.xml. With no `sections` the magnet has one, whose variables have no
/// ending.
std::string model_description(std::string name, std::string_view guid,
                              std::span<const std::string> sections, double current);

}  // namespace rohf::fmu
