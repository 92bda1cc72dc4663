#pragma once

#include <string>

namespace rohf::fmu {

/// Builds a ZIP archive in memory, of less than 4 GB.
class Zip {
public:
  void add(const std::string& name, std::string_view bytes);
  [[nodiscard]] std::string finish() const;

private:
  std::string files_, directory_;
  std::size_t count_ = 0;
};

}  // namespace rohf::fmu
