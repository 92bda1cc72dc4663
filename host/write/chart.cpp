#include "host/write/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "host/write/page.hpp"

namespace rohf {
namespace {

/// Okabe and Ito's colours, which the colour-blind tell apart.
constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#000000",
                             "#cc79a7", "#e69f00", "#56b4e9", "#999999"};

Axis axis_around(const Chart& chart, std::vector<double> Curve::*values, double from, double to,
                 bool log) {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Curve& curve : chart.curves) {
    for (const double value : curve.*values) {
      if (log && !(value > 0)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  if (low > high) return {0, 1, from, to};
  if (log)
    return {std::max(low, values == &Curve::y ? 1e-6 * high : 0) / 1.5, high * 1.5, from, to, true};
  const double size = std::max(std::abs(low), std::abs(high));
  const double margin = high - low > 1e-9 * size + 1e-300 ? 0.04 * (high - low)
                        : size > 1e-300                   ? 0.1 * size
                                                          : 1;
  return {low - margin, high + margin, from, to};
}

/// A long curve is cut into stretches, of which only the lowest and highest points are drawn.
std::vector<std::size_t> visible_points(const std::vector<double>& y) {
  const std::size_t stretch = y.size() / 1000 + 1;
  std::vector<std::size_t> points{0};
  for (std::size_t first = 0; first < y.size(); first += stretch) {
    const auto [low, high] =
        std::minmax_element(&y[first], y.data() + std::min(first + stretch, y.size()));
    points.push_back(std::min(low, high) - y.data());
    points.push_back(std::max(low, high) - y.data());
  }
  points.push_back(y.size() - 1);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

std::string stroke_of(const Chart& chart, const Curve& curve) {
  const std::size_t colour = curve.colour < 0 ? &curve - chart.curves.data() : curve.colour;
  return fmt::format(R"(fill="none" stroke-width="1.6" stroke="{}"{})",
                     palette[colour % palette.size()],
                     curve.style == Curve::Style::dashed ? R"( stroke-dasharray="5 4")" : "");
}

std::string draw_curve(const Curve& curve, const std::string& stroke, const Axis& x,
                       const Axis& y) {
  if (curve.y.empty()) return "";
  std::string points;
  std::string values;
  std::string marks;
  if (curve.style == Curve::Style::dots) {
    std::set<std::pair<long, long>> pixels;
    for (std::size_t i = 0; i < curve.x.size(); ++i)
      pixels.emplace(std::lround(x.pixel(curve.x[i])), std::lround(y.pixel(curve.y[i])));
    for (const auto& [left, top] : pixels)
      marks += fmt::format(R"(<circle cx="{}" cy="{}" r="2"/>)", left, top);
    return fmt::format("<g {}>{}</g>\n", stroke, marks);
  }
  for (const std::size_t i : visible_points(curve.y)) {
    points += fmt::format("{:.1f},{:.1f} ", x.pixel(curve.x[i]), y.pixel(curve.y[i]));
    values += fmt::format("{:.6g},{:.5g} ", curve.x[i], curve.y[i]);
    if (curve.style == Curve::Style::marked) {
      marks += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", x.pixel(curve.x[i]),
                           y.pixel(curve.y[i]));
    }
  }
  return fmt::format("<g {}><polyline points=\"{}\" data-label=\"{}\" data-values=\"{}\"/>{}</g>\n",
                     stroke, points, escaped(curve.label), values, marks);
}

}  // namespace

double Axis::pixel(double value) const {
  return std::lerp(from, to,
                   log ? std::log(std::max(value, low) / low) / std::log(high / low)
                       : (value - low) / (high - low));
}

std::vector<double> Axis::ticks() const {
  std::vector<double> values;
  if (log) {
    for (auto power = static_cast<int>(std::ceil(std::log10(low))); std::pow(10.0, power) <= high;
         ++power)
      values.push_back(std::pow(10.0, power));
    for (std::size_t i = 0, decades = values.size(); i <= decades && decades > 0 && decades < 3;
         ++i) {
      for (const double factor : {2, 5}) {
        const double tick = factor * values[0] * std::pow(10.0, static_cast<double>(i) - 1);
        if (tick >= low && tick <= high) values.push_back(tick);
      }
    }
    if (values.size() > 1) return values;
    values.clear();
  }
  const double decade = std::pow(10.0, std::floor(std::log10((high - low) / 7)));
  const double rough = (high - low) / 7 / decade;
  const double step = decade * (rough > 5 ? 10 : rough > 2 ? 5 : 2);
  for (int i = 0; (std::ceil(low / step) + i) * step <= high && i < 12; ++i) {
    values.push_back((std::ceil(low / step) + i) * step);
  }
  return values;
}

std::string svg_start(double width, double height) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 "
      "0 {0:.0f} {1:.0f}\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" "
      "fill=\"#fff\"/>\n",
      width, height);
}

std::string svg_frame(const Axis& x, const Axis& y, const std::string& x_label,
                      const std::string& y_label) {
  std::string grid;
  std::string labels;
  for (const double tick : x.ticks()) {
    grid += fmt::format("M{:.1f} {:.1f}V{:.1f}", x.pixel(tick), y.from, y.to);
    labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{:.6g}</text>)",
                          x.pixel(tick), y.from + 16, tick);
  }
  for (const double tick : y.ticks()) {
    grid += fmt::format("M{:.1f} {:.1f}H{:.1f}", x.from, y.pixel(tick), x.to);
    labels += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="end">{:.6g}</text>)",
                          x.from - 6, y.pixel(tick) + 4, tick);
  }
  return fmt::format(
      R"svg(<path d="{}" stroke="#eceff2"/><path d="M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z" fill="none" stroke="#8c959f"/>
{}
<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>
<text transform="translate(14 {:.1f}) rotate(-90)" text-anchor="middle">{}</text>
)svg",
      grid, x.from, y.from, x.to, y.to, x.from, labels, (x.from + x.to) / 2, y.from + 34,
      escaped(x_label), (y.from + y.to) / 2, escaped(y_label));
}

std::string to_svg(const Chart& chart) {
  constexpr double width = 570;
  const Axis x = axis_around(chart, &Curve::x, 86, width - 20, chart.log_x);
  const Axis y = axis_around(chart, &Curve::y, 290, 30, chart.log_y);
  std::string body = svg_frame(x, y, chart.x_label, chart.y_label);
  body += fmt::format("<text x=\"{}\" y=\"18\" font-size=\"14\" font-weight=\"bold\">{}</text>\n",
                      x.from, escaped(chart.title));
  if (chart.fills_first_two) {
    body += R"(<polygon fill="#e6e9ed" points=")";
    const std::size_t count = chart.curves[0].x.size();
    for (std::size_t i = 0; i < 2 * count; ++i) {
      const Curve& curve = chart.curves[i / count];
      const std::size_t own = i < count ? i : 2 * count - 1 - i;
      body += fmt::format("{:.1f},{:.1f} ", x.pixel(curve.x[own]), y.pixel(curve.y[own]));
    }
    body += "\"/>\n";
  }
  double left = x.from;
  double line = y.from + 54;
  for (const Curve& curve : chart.curves) {
    const std::string stroke = stroke_of(chart, curve);
    body += draw_curve(curve, stroke, x, y);
    if (curve.label.empty()) continue;
    const double room = 40 + 7 * static_cast<double>(curve.label.size());
    if (left > x.from && left + room > width) {
      left = x.from;
      line += 17;
    }
    const bool is_dotted = curve.style == Curve::Style::dots;
    body += fmt::format("<path d=\"M{} {}{}\" {}/><text x=\"{}\" y=\"{}\">{}</text>\n", left,
                        line - 4, is_dotted ? "m12 0a2 2 0 1 0 0 .1" : "h20", stroke, left + 25,
                        line, escaped(curve.label));
    left += room;
  }
  // The last two let page.js follow the pointer.
  return svg_start(width, line + 14) + fmt::format(R"(<g class="chart" data-x="{}" data-y="{}">{}
<path class="cursor" d="M0 {}V{}" stroke="#57606a" visibility="hidden"/>
<rect x="{}" y="{}" width="{}" height="{}" fill="none" pointer-events="all"/></g></svg>
)",
                                                   escaped(chart.x_label), escaped(chart.y_label),
                                                   body, y.from, y.to, x.from, y.to, x.to - x.from,
                                                   y.from - y.to);
}

}  // namespace rohf
