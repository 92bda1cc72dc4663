#include "host/write/page.hpp"

#include <fmt/core.h>

#include "rohf/options.hpp"

namespace rohf {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (std::string_view("<>&\"'").find(c) != std::string_view::npos) {
      result += fmt::format("&#{};", static_cast<int>(c));
    } else {
      result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return result;
}

std::string html_table(const std::vector<std::vector<std::string>>& rows, std::string_view kind) {
  std::string table = fmt::format("<div class=\"scroll\"><table class=\"{}\">\n", kind);
  for (const std::vector<std::string>& row : rows) {
    table += "<tr>";
    for (const std::string& cell : row) {
      table += fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escaped(cell));
    }
    table += "</tr>\n";
  }
  return table + "</table></div>\n";
}

std::string html_charts(std::string_view charts) {
  return fmt::format("<div class=\"charts\">\n{}</div>\n", charts);
}

std::string html_paragraph(std::string_view text, std::string_view kind) {
  return fmt::format("<p class=\"{}\">{}</p>\n", kind, escaped(text));
}

std::string html_card(std::string_view body) {
  return R"(<div class="rohf"><style>.rohf .headline th { display: none; } .rohf td, .rohf th { text-align: left; }
.rohf .warning { border-left: 4px solid #d4a72c; padding-left: 0.6em; }
.rohf .tiles { display: flex; gap: 2em; } .rohf .tiles div > * { display: block; }
.rohf .charts { display: flex; flex-wrap: wrap; } .rohf svg { width: 460px; height: auto; }</style>
)" + std::string(body) +
         "</div>\n";
}

std::string html_page(std::string_view title, std::string_view body, std::string_view script) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}<p class="aside">Made by rohf {3}.</p>
<div id="hover"></div>
<script>{5}{4}</script>
</body>
</html>
)",
                     escaped(title), page_style, body, version(), script, page_script);
}

}  // namespace rohf
