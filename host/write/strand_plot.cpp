#include "host/write/strand_plot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/write/chart.hpp"
#include "host/write/page.hpp"

namespace rohf {

std::string strand_plot(const PointResponse& response, bool as_page) {
  std::vector<Chart> charts{{"Flux loop",
                             "current (A)",
                             "flux (Wb/m)",
                             {{"", response.current, response[Quantity::flux]}}},
                            {"Power", "time (s)", "power (W/m)"}};
  for (const Quantity loss : loss_kinds) {
    if (response[loss].empty()) continue;
    charts[1].curves.push_back(
        {std::string(row_of(loss).energy_name()), response.time, response[loss]});
  }
  charts[1].curves.push_back(
      {"total", response.time, response[Quantity::p_total], Curve::Style::dashed});
  if (!response[Quantity::mx].empty()) {
    charts.push_back({"Magnetisation loop",
                      "field (T)",
                      "moment of a metre (A m)",
                      {{"along x", response.field_x, response[Quantity::mx]}}});
    if (std::ranges::any_of(response.field_y, [](double field) { return field != 0; })) {
      charts.back().curves.push_back({"along y", response.field_y, response[Quantity::my]});
    }
  }
  constexpr std::size_t width = 570;
  std::string alone;
  std::string side_by_side = svg_start(static_cast<double>(width * charts.size()), 380);
  for (std::size_t i = 0; i < charts.size(); ++i) {
    alone += to_svg(charts[i]);
    side_by_side +=
        fmt::format("<g transform=\"translate({} 0)\">{}</g>", width * i, to_svg(charts[i]));
  }
  return as_page ? html_page("One strand", html_charts(alone)) : side_by_side + "</svg>\n";
}

void print_response(const PointResponse& response,
                    const std::function<void(std::string_view)>& print) {
  std::string text = "time,current";
  std::vector<Quantity> columns;
  for (int which = 0; which < quantity_count; ++which) {
    if (!response.values[which].empty()) columns.push_back(Quantity{which});
  }
  std::swap(columns[0], columns[1]);  // the flux comes before the voltage
  for (const Quantity column : columns) text += fmt::format(",{}", row_of(column).name);
  for (std::size_t i = 0; i < response.time.size(); ++i) {
    fmt::format_to(std::back_inserter(text), "\n{},{}", response.time[i], response.current[i]);
    for (const Quantity column : columns)
      fmt::format_to(std::back_inserter(text), ",{}", response[column][i]);
    if (text.size() < (1 << 16)) continue;
    print(text);
    text.clear();
  }
  print(text + "\n");
}

}  // namespace rohf
