#pragma once

#include <string>
#include <vector>

namespace rohf {

struct Curve {
  enum class Style { solid, dashed, marked, dots };

  std::string label;  ///< empty keeps it out of the legend
  std::vector<double> x, y;
  Style style = Style::solid;
  int colour = -1;  ///< an index into the palette; by default the curve's own
};

struct Chart {
  std::string title, x_label, y_label;
  std::vector<Curve> curves;
  bool log_x = false;
  bool log_y = false;            ///< it shows six decades at most
  bool fills_first_two = false;  ///< between those curves, which have the same x
};

std::string to_svg(const Chart& chart);

/// Maps values to pixels.
struct Axis {
  double low, high;
  double from, to;  ///< pixels
  bool log = false;

  [[nodiscard]] double pixel(double value) const;
  [[nodiscard]] std::vector<double> ticks() const;
};

std::string svg_start(double width, double height);
/// The box, the ticks and the labels of a plot.
std::string svg_frame(const Axis& x, const Axis& y, const std::string& x_label,
                      const std::string& y_label);

}  // namespace rohf
