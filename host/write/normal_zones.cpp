#include "host/write/normal_zones.hpp"

#include <numbers>
#include "host/coil/zone_bin.hpp"
#include "host/formats/hdf5.hpp"
#include "host/formats/json.hpp"
#include "host/write/run_files.hpp"

namespace rohf {
namespace {

/// A letter for each bin: from '?' on for what is normal, by the logarithm of its temperature, and
/// '.' for what is superconducting. Before a letter, one of '#' to '(' tells how many sevenths of
/// the bin are normal, and before that a count repeats both.
std::string letters_of(std::span<const double> picture, double coldest, double hottest) {
  constexpr double levels = 63;
  const double per_logarithm = levels / std::log(hottest / coldest);
  std::string text;
  std::array<char, 2> last{};
  std::size_t count = 0;
  const auto write = [&] {
    if (count > 1) text += std::to_string(count);
    if (last[0] != 0) text += last[0];
    if (count > 0) text += last[1];
  };
  for (const double packed : picture) {
    const auto [temperature, normal] = ZoneBin::of(packed);
    std::array<char, 2> own{0, '.'};
    if (normal > 0) {
      const float level = std::log(static_cast<float>(temperature / coldest));
      own = {static_cast<char>(normal < 1 ? '"' + std::lround(ZoneBin::shades * normal) : 0),
             static_cast<char>('?' + std::lround(std::clamp(per_logarithm * level, 0.0, levels)))};
    }
    if (own != last) write(), count = 0;
    last = own;
    ++count;
  }
  write();
  return text;
}

/// m: a turn's width and its thickness.
Place outline_of(const MagnetPlan& plan, const Turn& turn) {
  if (const Cable* cable = plan.coil.cable_of(turn)) return {cable->width, cable->thickness()};
  const double diameter = plan.strand_of(turn).diameter;
  return {std::max(turn.spread, diameter), diameter};
}

/// One bin for each turn: its hottest temperature, and the share of it that is normal.
std::vector<double> by_turn(std::span<const double> picture, std::size_t turns) {
  const std::size_t bins = picture.size() / turns;
  std::vector<double> whole;
  for (std::size_t turn = 0; turn < turns; ++turn) {
    ZoneBin sum{};
    for (const double packed : picture.subspan(turn * bins, bins)) {
      const ZoneBin own = ZoneBin::of(packed);
      sum = {std::max(sum.temperature, own.temperature),
             sum.normal + own.normal / static_cast<double>(bins)};
    }
    whole.push_back(sum.packed());
  }
  return whole;
}

/// The corners of each turn's outline at each edge of a bin, and the boxes between them.
void add_boxes(const MagnetPlan& plan, std::size_t bins, const hdf5::File& file) {
  std::vector<double> corners;
  std::vector<double> boxes;
  for (const Turn& turn : plan.coil.turns) {
    const Place size = outline_of(plan, turn);
    for (std::size_t edge = 0; edge <= bins; ++edge) {
      for (std::size_t corner = 0; corner < 8 && edge < bins; ++corner) {
        const std::size_t first = corners.size() / 3;
        boxes.push_back(static_cast<double>(first + corner));
      }
      for (const auto& [along, across] :
           {std::pair{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}) {
        const Place at =
            turn.middle() + turn.axis() * Place(along * size.real(), across * size.imag());
        const double share = static_cast<double>(edge) / static_cast<double>(bins);
        const Place round = std::polar(at.real(), 2 * std::numbers::pi * share);
        if (plan.coil.geometry == Geometry::solenoid)
          corners.insert(corners.end(), {round.real(), round.imag(), at.imag()});
        else
          corners.insert(corners.end(), {at.real(), at.imag(), plan.coil.mesh_length() * share});
      }
    }
  }
  file.add("corners", {corners.size() / 3, 3}, "m").write(0, corners);
  file.add("boxes", {boxes.size() / 8, 8}, "", hdf5::Type::integer).write(0, boxes);
}

}  // namespace

std::string normal_zones(const Results& results) {
  const DischargeResults& discharge = *results.discharge;
  const Coil& coil = results.run.coil;
  const double coldest = 5;  // K: about the least that a normal zone has
  const double hottest = std::max(discharge.hottest, 2 * coldest);
  const bool is_round = coil.geometry == Geometry::solenoid;
  Json data{{"length", coil.mesh_length()},
            {"bins", is_round ? 1 : discharge.frames[0].picture.size() / coil.turns.size()},
            {"coldest", coldest},
            {"hottest", hottest}};
  for (const Turn& turn : coil.turns) {
    data["conductors"].push_back(turn.conductor);
    if (!is_round) continue;
    const Place size = outline_of(results.run, turn);
    for (const double metres : {turn.x, turn.y, size.real(), size.imag()})
      data["boxes"].push_back(std::lround(1e6 * metres));
  }
  for (const Frame& frame : discharge.frames) {
    data["times"].push_back(frame.time);
    data["frames"].push_back(letters_of(
        is_round ? by_turn(frame.picture, coil.turns.size()) : frame.picture, coldest, hottest));
  }
  return fmt::format(
      R"(<p class="controls"><label>Time <input id="zones-time" type="range" min="0" value="0"> <output></output></label></p>
<canvas id="zones" class="zones" width="960" height="460"></canvas>
<p class="aside">{} What is still superconducting is grey.</p>
<script id="zones-data" type="application/json">{}</script>
)",
      is_round ? "Each turn has the colour of its hottest part, and is as strong as it is normal. "
                 "The scales of r and z differ."
               : "Each row is a turn, along the magnet.",
      data.dump());
}

void write_movie(const Results& results, const Path& folder, Staging& staging) {
  const std::vector<Frame>& frames = results.discharge->frames;
  const std::size_t boxes = frames[0].picture.size();
  const std::size_t turns = results.run.coil.turns.size();
  const hdf5::File file = hdf5::File::create(staging.add(folder / movie_data_file));
  add_boxes(results.run, boxes / turns, file);
  const auto item = [](const std::string& name, const std::string& shape,
                       const char* type = "Float") {
    return fmt::format(
        R"(<DataItem Dimensions="{}" DataType="{}" Precision="8" Format="HDF">{}:/{}</DataItem>)",
        shape, type, movie_data_file, name);
  };
  std::string text =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\"><Domain>\n"
      "<Grid Name=\"quench\" GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (std::size_t i = 0; i < frames.size(); ++i) {
    std::vector<double> temperatures = frames[i].picture;
    for (double& temperature : temperatures) temperature = ZoneBin::of(temperature).temperature;
    const std::string name = fmt::format("temperature/{}", i);
    file.add(name, temperatures, "K");
    text += fmt::format(
        "<Grid Name=\"coil\" GridType=\"Uniform\"><Time Value=\"{}\"/>\n"
        "<Topology TopologyType=\"Hexahedron\" NumberOfElements=\"{}\">{}</Topology>\n"
        "<Geometry GeometryType=\"XYZ\">{}</Geometry>\n"
        "<Attribute Name=\"temperature\" AttributeType=\"Scalar\" "
        "Center=\"Cell\">{}</Attribute></Grid>\n",
        frames[i].time, boxes, item("boxes", fmt::format("{} 8", boxes), "Int"),
        item("corners", fmt::format("{} 3", 4 * (boxes + turns))),
        item(name, std::to_string(boxes)));
  }
  file.close();
  staging.add(folder / movie_file, text + "</Grid></Domain></Xdmf>\n");
}

}  // namespace rohf
