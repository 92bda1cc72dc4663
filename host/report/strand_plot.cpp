#include "host/report/strand_plot.hpp"

#include "host/report/chart.hpp"
#include "host/report/page.hpp"

namespace rohf {

std::string strand_plot(const PointResponse& response, bool as_page) {
  const std::vector<double>& time = response.time;
  const Chart loop{
      "Flux loop", "current (A)", "flux (Wb/m)", {{"", response.current, response.flux}}};
  const Chart power{"Power",
                    "time (s)",
                    "power (W/m)",
                    {{"hysteresis", time, response.p_hysteresis},
                     {"eddy", time, response.p_eddy},
                     {"Joule", time, response.p_joule},
                     {"total", time, response.p_total, Curve::Style::dashed}}};
  const std::string svg = svg_start(1140, 360) + to_svg(loop) +
                          "<g transform=\"translate(570 0)\">" + to_svg(power) + "</g></svg>\n";
  return as_page ? html_page("One strand", svg) : svg;
}

}  // namespace rohf
