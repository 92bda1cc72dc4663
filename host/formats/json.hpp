#pragma once

#include <nlohmann/json.hpp>

#include "host/formats/yaml.hpp"

namespace rohf {

using Json = nlohmann::ordered_json;

/// Indented, and valid even where a file's name is not UTF-8.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

inline Json to_json(const Yaml& yaml) {  // NOLINT(misc-no-recursion): the reader limits the depth
  if (yaml.is_empty()) return nullptr;
  if (yaml.is_map()) {
    Json map = Json::object();
    for (const auto& [key, value] : yaml.entries()) map[key] = to_json(value);
    return map;
  }
  if (!yaml.is_list()) {
    return yaml.is_number() ? Json(parse_number(yaml.text()).value_or(0)) : Json(yaml.text());
  }
  Json list = Json::array();
  for (const Yaml& item : yaml.items()) list.push_back(to_json(item));
  return list;
}

}  // namespace rohf
