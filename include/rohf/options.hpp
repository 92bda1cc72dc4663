#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace rohf {

/// `automatic` takes a GPU if one is usable, else the CPU.
enum class Backend { automatic, cpu, cuda };

/// Of the state and the arithmetic. Inputs, outputs and energies are always double.
enum class Precision { double_precision, single_precision };

/// `automatic` takes the one that the environment variable ROHF_ISA names, else the widest.
enum class InstructionSet { automatic, baseline, avx2, avx512 };

/// What causes a group of losses.
enum class Mechanism {
  transport,      ///< the strand's own current
  magnetization,  ///< the changing field, within a strand
  interstrand,    ///< the changing field, between the strands of a cable
};
inline constexpr std::array mechanisms{Mechanism::transport, Mechanism::magnetization,
                                       Mechanism::interstrand};

/// Which losses to compute.
struct Losses {
  bool transport = true;
  bool magnetization = false;  ///< of each strand that has a Strand::magnetization
  bool interstrand = false;    ///< for a run; an engine knows no cables, and passes it over

  [[nodiscard]] constexpr bool has(Mechanism mechanism) const {
    return std::array{transport, magnetization, interstrand}[static_cast<std::size_t>(mechanism)];
  }
  bool operator==(const Losses&) const = default;
};

struct Options {
  Backend backend = Backend::automatic;
  Precision precision = Precision::double_precision;
  int threads = 0;  ///< 0: OpenMP's default
  InstructionSet instruction_set = InstructionSet::automatic;
  int device = 0;          ///< the CUDA device
  void* stream = nullptr;  ///< the cudaStream_t that work is queued on; null is the default stream
  bool energies = true;    ///< add up each point's dissipated energy
  /// Reserve what trial steps and a step's outputs need. Without it the engine takes half the
  /// memory or less, and can only initialize and advance.
  bool single_steps = true;
  Losses losses{};
};

/// Makes every automatic choice. Throws if the machine lacks what was asked for.
[[nodiscard]] Options resolve(Options options);

/// The names that the command line uses: "auto", "cuda", "single", "avx2".
[[nodiscard]] std::string_view name(Backend backend);
[[nodiscard]] std::string_view name(Precision precision);
[[nodiscard]] std::string_view name(InstructionSet instruction_set);
[[nodiscard]] std::string_view name(Mechanism mechanism);
/// "all", or mechanisms with commas between them.
[[nodiscard]] Losses parse_losses(std::string_view text);
[[nodiscard]] Backend parse_backend(std::string_view text);
[[nodiscard]] Precision parse_precision(std::string_view text);
[[nodiscard]] InstructionSet parse_instruction_set(std::string_view text);

[[nodiscard]] std::string_view version();

/// The instruction sets that this processor runs, narrowest first.
[[nodiscard]] std::vector<InstructionSet> instruction_sets();

struct GpuSurvey {
  std::vector<std::string> devices;  ///< a description of each
  std::string problem;               ///< why there is none
};
[[nodiscard]] GpuSurvey survey_gpus();

}  // namespace rohf
#pragma GCC visibility pop
