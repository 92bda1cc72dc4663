#include "rohf/options.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "host/base/range.hpp"
#include "kernels/device.hpp"

namespace rohf {
namespace {

// In the order of the enumerators.
constexpr std::array<std::string_view, 3> backend_names{"auto", "cpu", "cuda"};
constexpr std::array<std::string_view, 2> precision_names{"double", "single"};
constexpr std::array<std::string_view, 4> instruction_set_names{"auto", "baseline", "avx2",
                                                                "avx512"};

constexpr std::array<std::string_view, 3> mechanism_names{"transport", "magnetization",
                                                          "interstrand"};

template <class Enum>
Enum parse_name(std::string_view what, std::span<const std::string_view> names,
                std::string_view text) {
  std::string choices;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == text) return static_cast<Enum>(i);
    choices += fmt::format("{}{}", i == 0 ? "" : ", ", names[i]);
  }
  throw InputError(fmt::format("'{}' is no {}: choose from {}", text, what, choices));
}

}  // namespace

std::string_view name(Backend backend) {
  return backend_names.at(static_cast<std::size_t>(backend));
}
std::string_view name(Precision precision) {
  return precision_names.at(static_cast<std::size_t>(precision));
}
std::string_view name(InstructionSet instruction_set) {
  return instruction_set_names.at(static_cast<std::size_t>(instruction_set));
}
std::string_view name(Mechanism mechanism) {
  return mechanism_names.at(static_cast<std::size_t>(mechanism));
}
Losses parse_losses(std::string_view text) {
  if (text == "all") return {true, true, true};
  std::array<bool, mechanisms.size()> named{};
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t end = std::min(text.find(',', first), text.size());
    first = std::min(text.find_first_not_of(' ', first), end);
    named.at(parse_name<std::size_t>("group of losses, nor 'all'", mechanism_names,
                                     text.substr(first, end - first))) = true;
    first = end + 1;
  }
  return {named[0], named[1], named[2]};
}
Backend parse_backend(std::string_view text) {
  return parse_name<Backend>("back end", backend_names, text);
}
Precision parse_precision(std::string_view text) {
  return parse_name<Precision>("precision", precision_names, text);
}
InstructionSet parse_instruction_set(std::string_view text) {
  return parse_name<InstructionSet>("instruction set", instruction_set_names, text);
}

std::string_view version() { return ROHF_VERSION; }
std::vector<InstructionSet> instruction_sets() { return kernels::cpu::instruction_sets(); }
GpuSurvey survey_gpus() { return kernels::cuda::survey(); }

Options resolve(Options options) {
  Range{0, 4096}.require("the number of threads", options.threads);
  Range{0, 4096}.require("the device's number", options.device);
  if (options.threads == 0) options.threads = kernels::cpu::default_threads();

  const std::vector<InstructionSet> sets = instruction_sets();
  const char* wish = std::getenv("ROHF_ISA");
  if (options.instruction_set == InstructionSet::automatic && wish != nullptr && *wish != '\0') {
    options.instruction_set =
        parse_name<InstructionSet>("value for ROHF_ISA", instruction_set_names, wish);
  }
  if (options.instruction_set == InstructionSet::automatic) options.instruction_set = sets.back();
  if (std::find(sets.begin(), sets.end(), options.instruction_set) == sets.end()) {
    throw InputError(fmt::format("this processor has no {}", name(options.instruction_set)));
  }

  if (options.backend != Backend::cpu) {
    const std::string obstacle = kernels::cuda::obstacle(options.device);
    if (options.backend == Backend::cuda && !obstacle.empty()) {
      throw Error(fmt::format(
          "the cuda back end has no usable GPU ({}); the cpu back end needs none", obstacle));
    }
    options.backend = obstacle.empty() ? Backend::cuda : Backend::cpu;
  }
  return options;
}

}  // namespace rohf
