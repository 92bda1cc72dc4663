#pragma once

/// A file as a YAML file names it: by its name, or as {file, columns}.

#include "host/formats/table.hpp"
#include "host/formats/yaml.hpp"

namespace rohf {

struct NamedFile {
  Path path;
  Renamings renamings;
};

/// The file that `parent[key]` names. The key `columns` may also stand beside `key`.
NamedFile named_file(const Yaml& parent, std::string_view key);
Renamings parse_renamings(const Yaml& columns);

inline Table open_table(const Yaml& parent, std::string_view key, Reading& reading) {
  const NamedFile file = named_file(parent, key);
  return {file.path, reading, file.renamings};
}

}  // namespace rohf
