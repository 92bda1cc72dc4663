#include "host/fmu/description.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/fmu/variables.hpp"
#include "rohf/engine.hpp"

namespace rohf::fmu {
namespace {

constexpr std::string_view layout = R"(<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="{}" guid="{}" generationTool="rohf {}"
    description="A superconducting magnet with its losses and its heat" variableNamingConvention="flat">
  <CoSimulation modelIdentifier="rohf_unit" canHandleVariableCommunicationStepSize="true"
      canGetAndSetFMUstate="true" canNotUseMemoryManagementFunctions="true"/>
  <UnitDefinitions>
    <Unit name="A"><BaseUnit A="1"/></Unit>
    <Unit name="V"><BaseUnit kg="1" m="2" s="-3" A="-1"/></Unit>
    <Unit name="Ohm"><BaseUnit kg="1" m="2" s="-3" A="-2"/></Unit>
    <Unit name="K"><BaseUnit K="1"/></Unit>
    <Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit>
  </UnitDefinitions>
  <LogCategories><Category name="logStatusWarning"/><Category name="logStatusError"/></LogCategories>
  <DefaultExperiment startTime="0" stopTime="0.5" stepSize="0.0005"/>
  <ModelVariables>
{}  </ModelVariables>
  <ModelStructure>
    <Outputs>
{}    </Outputs>
    <InitialUnknowns>
{}    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
)";

}  // namespace

std::string model_description(std::string name, std::string_view guid,
                              std::span<const std::string> sections, double current) {
  std::string variables;
  std::string outputs;
  std::string initial_unknowns;
  // The variables come in the order of their references, and their indices count from 1.
  const auto add = [&](unsigned reference, std::string_view variable, std::string_view kind,
                       std::string_view type, std::string_view meaning) {
    variables += fmt::format(
        "    <ScalarVariable name=\"{}\" valueReference=\"{}\" {} "
        "description=\"{}\"><{}/></ScalarVariable>\n",
        variable, reference, kind, meaning, type);
  };
  const auto add_output = [&](unsigned reference, std::string_view variable, std::string_view unit,
                              std::string_view meaning) {
    add(reference, variable, R"(causality="output")", fmt::format(R"(Real unit="{}")", unit),
        meaning);
    outputs += fmt::format("      <Unknown index=\"{}\" dependencies=\"\"/>\n", reference + 1);
    initial_unknowns +=
        fmt::format("      <Unknown index=\"{}\" dependencies=\"1\"/>\n", reference + 1);
  };
  add(initial_current, "initial_current", R"(causality="parameter" variability="fixed")",
      fmt::format(R"(Real unit="A" start="{}")", current), "The current that a slow ramp has left");
  add(fire, "fire", R"(causality="input" variability="discrete")", R"(Boolean start="false")",
      "Starts the clocks of the heaters");
  add_output(hottest, "hottest", "K", "The highest temperature in the coil");
  add_output(p_total, "p_total", "W", "All loss in the coil");
  for (unsigned s = 0; s < std::max<std::size_t>(sections.size(), 1); ++s) {
    const std::string ending = sections.empty() ? "" : "_" + sections[s];
    const unsigned first = first_of_section + s * of_a_section;
    add(first + voltage, "voltage" + ending, R"(causality="input")", R"(Real unit="V" start="0")",
        "The drop along the current, held over a step");
    add_output(first + OfSection::current, "current" + ending, "A", "The current");
    add_output(first + resistance, "resistance" + ending, "Ohm",
               "The resistance of the normal zones");
  }
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return fmt::format(layout, name, guid, version(), variables, outputs, initial_unknowns);
}

}  // namespace rohf::fmu
