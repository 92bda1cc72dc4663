#pragma once

#include "host/formats/yaml.hpp"

namespace rohf::study {

/// A study's Latin hypercube: each key's range is cut into parts that are equally likely, and each
/// part has one draw. It is the same for a seed, whatever the library and the order of the keys.
struct Sample {
  std::vector<std::string> paths;
  std::vector<std::vector<double>> draws;  ///< [draw][path]

  explicit Sample(const Yaml& yaml);
};

}  // namespace rohf::study
