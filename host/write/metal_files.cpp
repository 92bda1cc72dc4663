#include "host/write/page.hpp"
#include "host/write/run_files.hpp"

namespace rohf {

/// A straight coil's cells lie halfway along it, and a solenoid's in the plane y = 0.
std::string metal_vtu(const Results& results) {
  const Coil& coil = results.run.coil;
  const std::vector<MetalResults::Cell> none;
  const auto& cells = results.metal ? results.metal->cells : none;
  constexpr std::string_view polygon = "7 ";
  std::string places, connectivity, offsets, types, parts, losses;
  std::size_t count = 0;
  for (const MetalResults::Cell& cell : cells) {
    for (const Place at : cell.corners) {
      places +=
          coil.geometry == Geometry::solenoid
              ? fmt::format("{:.7g} 0 {:.7g}\n", at.real(), at.imag())
              : fmt::format("{:.7g} {:.7g} {:.7g}\n", at.real(), at.imag(), coil.mesh_length() / 2);
      connectivity += fmt::format("{} ", count++);
    }
    offsets += fmt::format("{} ", count);
    types += polygon;
    parts += fmt::format("{} ", cell.part + 1);
    losses += fmt::format("{:.6g} ", cell.loss);
  }
  const auto array = [](std::string_view name, std::string_view type, const std::string& values,
                        int components = 1) {
    return fmt::format(
        "<DataArray Name=\"{}\" type=\"{}\" NumberOfComponents=\"{}\" "
        "format=\"ascii\">\n{}\n</DataArray>\n",
        name, type, components, values);
  };
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" "
      "version=\"1.0\">\n<UnstructuredGrid>\n"
      "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<!-- Positions are in m, and losses in "
      "J/m3. -->\n"
      "<Points>\n{}</Points>\n<Cells>\n{}{}{}</Cells>\n<CellData "
      "Scalars=\"loss\">\n{}{}</CellData>\n"
      "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
      count, cells.size(), array("position", "Float32", places, 3),
      array("connectivity", "Int64", connectivity), array("offsets", "Int64", offsets),
      array("types", "UInt8", types), array("part", "UInt32", parts),
      array("loss", "Float64", losses));
}

std::string metal_section(const Results& results) {
  const RunPlan& run = results.run;
  std::string html;
  if (results.metal) {
    std::vector<std::vector<std::string>> rows{{"part", "pieces", "loss", "hottest"}};
    for (std::size_t p = 0; p < run.metal.size(); ++p) {
      const MetalResults::Part& part = results.metal->parts[p];
      rows.push_back({run.metal[p].name, std::to_string(run.metal[p].bodies.size()),
                      engineering(part.energy, "J"),
                      run.heats && run.metal[p].material != Metal::unknown
                          ? fmt::format("{:.3g} K", part.hottest)
                          : "not followed"});
    }
    html = "<h2>The metal</h2>\n" + html_table(rows);
  }
  for (const Yoke& yoke : run.yokes) {
    if (run.coil.map_currents.empty() || run.coil.geometry != Geometry::straight) break;
    html += html_paragraph(
        fmt::format("Moments and metal see the map's iron as {}, which leaves {:.2g} % of its "
                    "field unexplained.",
                    yoke.radius > 0
                        ? fmt::format("an ideal yoke of radius {:.1f} mm about x = {:.1f} mm",
                                      1e3 * yoke.radius, 1e3 * yoke.centre.real())
                        : "air",
                    100 * yoke.misfit),
        "aside");
  }
  return html;
}

}  // namespace rohf
