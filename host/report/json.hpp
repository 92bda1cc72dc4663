#pragma once

#include <nlohmann/json.hpp>

namespace rohf {

using Json = nlohmann::ordered_json;

/// Indented, and valid even where a file's name is not UTF-8.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace rohf
