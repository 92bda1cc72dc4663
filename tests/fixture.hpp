#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "host/formats/table.hpp"
#include "rohf/files.hpp"

namespace rohf::test {

using testing::HasSubstr;
using Values = std::vector<double>;

inline Strand paper_strand() { return load_strand("nbti-54"); }

/// A file of rows and columns, with the notes that reading it leaves.
struct TextTable {
  Reading reading;
  Table table;

  explicit TextTable(const Path& path) : table(path, reading) {}
  [[nodiscard]] Values column(std::size_t index) const {
    return table.values(index, {{"value"}, {-1e30, 1e30}});
  }
};

/// Matches a call that throws InputError with this in its message.
inline auto refuses(const std::string& words) {
  return testing::ThrowsMessage<InputError>(HasSubstr(words));
}

/// Every output of a step.
struct AllOutputs {
  std::array<Values, quantity_count> columns;

  explicit AllOutputs(std::size_t points) { columns.fill(Values(points)); }
  [[nodiscard]] Outputs wanted(bool tangents = false, bool magnetization = false);
  [[nodiscard]] const Values& operator[](std::string_view name) const;
  bool operator==(const AllOutputs&) const = default;
};

/// A current, a field and a temperature for each point.
struct Conditions {
  Values current, field, temperature;
  [[nodiscard]] Inputs inputs() const { return {current, field, temperature}; }
};

/// The whole committed state, with the energies.
Values committed(const Engine& engine);

/// Runs a test once for each instruction set and once on CUDA, and skips those that the machine
/// lacks.
class OnEachBackend : public testing::TestWithParam<std::string> {
protected:
  void SetUp() override;

  double between(double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  }
  Values random_values(std::size_t count, double low, double high);
  /// From superconducting through current sharing to normal.
  Conditions random_conditions(std::size_t points);
  /// Each number gives another law, rule, self-field model or length of chain.
  Strand varied_strand(int number);

  Options options;
  std::mt19937_64 random{2025};  // NOLINT(cert-msc*): a failure must repeat
};

}  // namespace rohf::test
