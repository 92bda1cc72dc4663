#include "host/bindings/python/documented.hpp"

#include <fmt/core.h>

namespace rohf::python {

std::string docstring(std::string_view type, std::string_view member) {
  constexpr std::string_view quotes = R"(""")";
  const std::string_view text = stubs();
  std::size_t at = type.empty() ? 0
                                : std::min(text.find(fmt::format("\nclass {}:", type)),
                                           text.find(fmt::format("\nclass {}(", type)));
  if (!member.empty()) at = text.find(fmt::format("def {}(", member), at);
  if (at == std::string_view::npos || member.starts_with('_')) return "";

  const std::size_t start = text.find(quotes, at);
  const std::string margin(text.substr(text.rfind('\n', start), start - text.rfind('\n', start)));
  const std::size_t first = start + quotes.size();
  std::string found(text.substr(first, text.find(quotes, first) - first));
  for (std::size_t i = 0; (i = found.find(margin, i)) != std::string::npos; ++i) {
    found.replace(i, margin.size(), "\n");
  }
  return found;
}

}  // namespace rohf::python
