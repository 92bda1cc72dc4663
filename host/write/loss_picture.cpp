#include "host/write/loss_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/formats/json.hpp"
#include "host/write/chart.hpp"
#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

/// Nine samples of viridis (van der Walt and Smith, CC0), which is perceptually even.
constexpr std::array<int, 9> viridis{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                     0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};

int colour_at(double fraction) {
  const double at = fraction * (viridis.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(at), viridis.size() - 2);
  int colour = 0;
  for (const int shift : {0, 8, 16}) {
    const double channel =
        std::lerp(viridis[below] >> shift & 255, viridis[below + 1] >> shift & 255,
                  at - static_cast<double>(below));
    colour |= static_cast<int>(std::lround(channel)) << shift;
  }
  return colour;
}

/// Axes in mm, of one scale, around all of the sites and some more places.
std::pair<Axis, Axis> axes_around(const Coil& coil, std::vector<Place> places = {}) {
  const auto [left, right] = std::ranges::minmax(coil.sites, {}, &Site::x);
  const auto [bottom, top] = std::ranges::minmax(coil.sites, {}, &Site::y);
  places.insert(places.end(), {{left.x, bottom.y}, {right.x, top.y}});
  const auto extent = [&](const auto& along) {
    const auto [low, high] = std::ranges::minmax(places, {}, along);
    return std::pair{500 * (along(low) + along(high)), 1000 * (along(high) - along(low))};
  };
  const auto [middle_x, width] = extent([](Place at) { return at.real(); });
  const auto [middle_y, height] = extent([](Place at) { return at.imag(); });
  const double size = std::max({width, height, 4.0});
  const double per_mm = 600 / size;
  const double half_x = 0.5 * std::max(width, 0.3 * size) + 0.05 * size;
  const double half_y = 0.5 * std::max(height, 0.3 * size) + 0.05 * size;
  return {{middle_x - half_x, middle_x + half_x, 64, 64 + 2 * half_x * per_mm},
          {middle_y - half_y, middle_y + half_y, 30 + 2 * half_y * per_mm, 30}};
}

/// Where sites hide one another the hottest is drawn, which also bounds the picture's size.
std::vector<std::size_t> visible_sites(const Coil& coil, const LossTally& loss, const Axis& x,
                                       const Axis& y) {
  const double grain = coil.sites.size() > 30'000 ? 4 : 0.25;  // pixels
  std::map<std::pair<long, long>, std::size_t> hottest;
  for (std::size_t s = 0; s < coil.sites.size(); ++s) {
    const std::pair cell{std::lround(x.pixel(1e3 * coil.sites[s].x) / grain),
                         std::lround(y.pixel(1e3 * coil.sites[s].y) / grain)};
    std::size_t& held = hottest.try_emplace(cell, s).first->second;
    if (loss.of_site(s).total() > loss.of_site(held).total()) held = s;
  }
  std::vector<std::size_t> sites;
  sites.reserve(hottest.size());
  for (const auto& [cell, site] : hottest) sites.push_back(site);
  std::stable_sort(sites.begin(), sites.end(), [&](std::size_t a, std::size_t b) {
    return loss.of_site(a).total() < loss.of_site(b).total();
  });
  return sites;
}

std::string colour_bar(double left, const Axis& y, double least, double most,
                       const std::string& title) {
  std::string bar = R"(<linearGradient id="colours" x1="0" x2="0" y1="1" y2="0">)";
  for (std::size_t i = 0; i < viridis.size(); ++i) {
    bar += fmt::format(R"(<stop offset="{}" stop-color="#{:06x}"/>)",
                       static_cast<double>(i) / (viridis.size() - 1), viridis[i]);
  }
  bar += fmt::format(
      "</linearGradient>\n<rect x=\"{0:.1f}\" y=\"{1}\" width=\"18\" height=\"{2:.1f}\" "
      "fill=\"url(#colours)\"/>\n"
      "<text id=\"bar-title\" x=\"{3:.1f}\" y=\"16\" text-anchor=\"end\">{4}</text>\n<g "
      "id=\"bar-labels\">",
      left, y.to, y.from - y.to, left + 90, escaped(title));
  for (const double fraction : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    bar += fmt::format(R"(<text x="{:.1f}" y="{:.1f}">{:.3g}</text>)", left + 24,
                       std::lerp(y.from, y.to, fraction) + 4, std::lerp(least, most, fraction));
  }
  return bar + "</g>\n";
}

/// All of a picture of a coil but its strands and its end.
std::string framed(const Coil& coil, const Axis& x, const Axis& y) {
  const bool solenoid = coil.geometry == Geometry::solenoid;
  return svg_start(x.to + 120, y.from + 44) +
         svg_frame(x, y, solenoid ? "r (mm)" : "x (mm)", solenoid ? "z (mm)" : "y (mm)");
}

std::string circle_of(const Site& site, const Axis& x, const Axis& y, int colour) {
  const double radius =
      site.area > 0 ? std::clamp(x.pixel(560 * std::sqrt(site.area)) - x.pixel(0), 1.5, 28.0) : 3;
  return fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="#{:06x}"/>)"
                     "\n",
                     x.pixel(1e3 * site.x), y.pixel(1e3 * site.y), radius, colour);
}

double share_of(double value, double least, double most) {
  return most > least ? std::clamp((value - least) / (most - least), 0.0, 1.0) : 0;
}

/// From pale to dark red, on a scale of its own.
std::string metal_picture(const MetalResults& metal, const Axis& x, const Axis& y) {
  const double most = std::ranges::max(metal.cells, {}, &MetalResults::Cell::loss).loss;
  std::string svg = fmt::format(
      "<text x=\"{:.1f}\" y=\"16\" fill=\"#a50f15\">metal: up to {}</text>\n<g "
      "stroke-width=\"1\">\n",
      x.from, escaped(engineering(most, "J/m\u00b3")));
  for (const MetalResults::Cell& cell : metal.cells) {
    svg += "<path d=\"M";
    for (const Place at : cell.corners)
      svg += fmt::format("{:.1f},{:.1f} ", x.pixel(1e3 * at.real()), y.pixel(1e3 * at.imag()));
    svg += fmt::format("z\" fill=\"{0}\" stroke=\"{0}\"/>\n",
                       fmt::format("hsl(8,80%,{:.0f}%)", 88 - 56 * share_of(cell.loss, 0, most)));
  }
  return svg + "</g>\n";
}

}  // namespace

std::string conductor_picture(const Coil& coil, const std::map<std::int64_t, double>& values,
                              const std::string& title) {
  const auto [x, y] = axes_around(coil);
  const auto [lowest, highest] =
      std::ranges::minmax_element(values, {}, [](const auto& own) { return own.second; });
  const double least = lowest->second, most = highest->second;
  std::string svg = framed(coil, x, y) + colour_bar(x.to + 20, y, least, most, title);
  std::string marks;
  for (const Turn& turn : coil.turns) {
    const auto found = values.find(turn.conductor);
    const bool is_marked = found != values.end();
    for (const std::size_t site : turn.sites) {
      (is_marked ? marks : svg) +=
          circle_of(coil.sites[site], x, y,
                    is_marked ? colour_at(share_of(found->second, least, most)) : 0xd0d7de);
    }
    if (!is_marked) continue;
    marks += fmt::format(
        R"(<text x="{:.1f}" y="{:.1f}" font-size="15" stroke="#fff" stroke-width="3" paint-order="stroke">{}</text>)",
        x.pixel(1e3 * turn.x), y.pixel(1e3 * turn.y) - 6, turn.conductor);
  }
  return svg + marks + "</svg>\n";
}

Picture loss_picture(const Results& results) {
  const Coil& coil = results.run.coil;
  const LossTally& loss = results.loss;
  std::vector<Place> metal;
  for (const MetalPart& part : results.run.metal) {
    for (const Shape& body : part.bodies)
      std::ranges::copy(surface_of(body), std::back_inserter(metal));
  }
  const auto [x, y] = axes_around(coil, metal);
  const std::vector<std::size_t> sites = visible_sites(coil, loss, x, y);
  const double least = loss.of_site(sites.front()).total();
  const double most = loss.of_site(sites.back()).total();
  std::string svg = framed(coil, x, y) + colour_bar(x.to + 20, y, least, most, "total loss (J/m)") +
                    (results.metal ? metal_picture(*results.metal, x, y) : "") +
                    "<g id=\"strands\">\n";
  for (const std::size_t s : sites)
    svg +=
        circle_of(coil.sites[s], x, y, colour_at(share_of(loss.of_site(s).total(), least, most)));
  return {svg + "</g>\n</svg>\n", sites};
}

std::string live_map(const Results& results) {
  const Coil& coil = results.run.coil;
  const Picture picture = loss_picture(results);
  // Four digits are all that a colour or a glance takes in, and keep the page small.
  const auto values_of = [&](const auto& value) {
    Json values = Json::array();
    for (const std::size_t site : picture.sites) {
      const std::optional<double> own = value(site);
      values.push_back(own ? Json(parse_number(fmt::format("{:.4g}", *own)).value_or(0)) : Json());
    }
    return values;
  };
  Json layers = Json::array();
  const auto add = [&](std::string_view name, std::string_view unit, const auto& value) {
    layers.push_back({{"name", name}, {"unit", unit}, {"frames", Json::array({values_of(value)})}});
  };
  const auto& discharge = results.discharge;
  if (results.run.heats && (discharge || results.heat)) {
    Json frames = Json::array();
    Json times = Json::array();
    for (const Frame& frame : discharge ? discharge->frames : results.heat->frames) {
      frames.push_back(values_of([&](std::size_t site) { return frame.sites[site]; }));
      times.push_back(frame.time);
    }
    layers.push_back(
        {{"name", "temperature"}, {"unit", "K"}, {"frames", frames}, {"times", times}});
  }
  if (discharge && discharge->first_quench) {
    add("time of quench", "s",
        [&](std::size_t site) { return discharge->quench_times[coil.sites[site].turn]; });
  }
  std::vector<LossColumn> columns = shown_columns(results.run.losses);
  std::rotate(columns.begin(), columns.end() - 1, columns.end());
  for (const LossColumn& column : columns) {
    add(fmt::format("{} loss", column.name()), "J/m",
        [&](std::size_t site) { return column.of(results.loss.of_site(site)); });
  }
  if (results.run.losses.magnetization) {
    add("magnetisation at the end", "mT",
        [&](std::size_t site) { return 1e3 * results.loss.magnetization(site); });
  }
  if (const SiteMargins& margins = results.margins; !margins.load_line.empty()) {
    add("margin on the load line", "%",
        [&](std::size_t site) { return 100 * margins.load_line[site]; });
    add("temperature margin", "K", [&](std::size_t site) { return margins.temperature[site]; });
  }
  if (discharge && discharge->voltages.turn_to_turn.value > 0) {
    add("voltage from turn to turn", "V",
        [&](std::size_t site) { return discharge->voltages.by_turn[coil.sites[site].turn]; });
  }
  Json names = Json::array();
  for (const std::size_t s : picture.sites) {
    const Site& site = coil.sites[s];
    names.push_back(fmt::format("block {}, conductor {}, strand {}", coil.blocks[site.block].name,
                                site.conductor, site.strand));
  }
  const std::string data = Json{{"names", names}, {"layers", layers}}.dump(
      -1, ' ', false, Json::error_handler_t::replace);
  // Within a script only "<" can end the data early, and JSON has another way to write it.
  std::string safe;
  for (const char c : data) safe += c == '<' ? "\\u003c" : std::string(1, c);
  return fmt::format(R"(<p class="controls"><label>Show <select id="component"></select></label>
<label>Scale <select id="scale"><option>linear<option>log</select></label>
<label id="when" hidden>Time <input id="time" type="range" min="0" value="0"> <output></output></label></p>
<div class="map">{}</div>
<script id="map-data" type="application/json">{}</script>
)",
                     picture.svg, safe);
}

}  // namespace rohf
