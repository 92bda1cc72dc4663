#pragma once

#include "host/formats/yaml.hpp"

namespace rohf {

struct Yaml::Node {
  enum class Kind { empty, scalar, list, map };
  Kind kind;
  std::size_t line;  ///< 0 if it comes from no file
  std::string text{};
  std::vector<std::shared_ptr<const Node>> keys{}, values{};
  std::size_t size = 1;  ///< of the tree as it was read, with aliases written out
};

}  // namespace rohf
