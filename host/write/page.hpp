#pragma once

/// The parts of a page that stands alone, and needs no network.

#include <string>
#include <string_view>
#include <vector>

namespace rohf {

/// The files page.css, page.js, loss_picture.js and normal_zones.js, which the build embeds.
extern const std::string_view page_style, page_script, loss_picture_script, normal_zones_script;

/// Any text, as it must be written to stay text in HTML or SVG.
std::string escaped(std::string_view text);

/// The first row is the header. Cells are plain text.
std::string html_table(const std::vector<std::vector<std::string>>& rows,
                       std::string_view kind = "");
/// Charts side by side, as many as the page has room for.
std::string html_charts(std::string_view charts);
std::string html_paragraph(std::string_view text, std::string_view kind = "");

/// Markup with a style of its own, to put into another page such as a notebook.
std::string html_card(std::string_view body);
/// `body` is markup.
std::string html_page(std::string_view title, std::string_view body, std::string_view script = "");

}  // namespace rohf
