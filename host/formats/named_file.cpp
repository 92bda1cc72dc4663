#include "host/formats/named_file.hpp"

namespace rohf {

Renamings parse_renamings(const Yaml& columns) {
  Renamings renamings;
  for (const auto& [column, meaning] : columns.entries()) {
    if (!meaning.is_map()) {
      renamings.push_back({column, meaning.text()});
      continue;
    }
    // {3: {quantity: current, unit: kA}}, or {current: {column: 3, unit: kA}}.
    meaning.allow({"quantity", "column", "unit"});
    const std::string unit = meaning.has("unit") ? " in " + meaning["unit"].text() : "";
    renamings.push_back(meaning.one_of({"quantity", "column"}) == "column"
                            ? Renaming{meaning["column"].text(), column + unit}
                            : Renaming{column, meaning["quantity"].text() + unit});
  }
  return renamings;
}

NamedFile named_file(const Yaml& parent, std::string_view key) {
  const Yaml named = parent[key];
  if (named.is_map()) named.allow({"file", "columns"});
  const Yaml& holder = named.has("columns") ? named : parent;
  return {(named.is_map() ? named["file"] : named).path(),
          holder.has("columns") ? parse_renamings(holder["columns"]) : Renamings()};
}

}  // namespace rohf
