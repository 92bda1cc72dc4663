#include "host/bindings/fmi/unit.hpp"

#include <fstream>

#include "host/base/range.hpp"
#include "host/base/text.hpp"
#include "host/fmu/variables.hpp"
#include "rohf/files.hpp"

namespace rohf::fmu {
namespace {

/// Masters write "file:/a", "file:///a" and "file://localhost/a".
Path path_of(std::string_view uri) {
  if (uri.starts_with("file:")) uri.remove_prefix(5);
  if (uri.starts_with("//")) uri.remove_prefix(std::min(uri.find('/', 2), uri.size()));
  std::string path;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    const bool is_escape = uri[i] == '%' && i + 2 < uri.size() && std::isxdigit(uri[i + 1]) != 0 &&
                           std::isxdigit(uri[i + 2]) != 0;
    path += is_escape ? static_cast<char>(std::stoi(std::string(uri.substr(i + 1, 2)), nullptr, 16))
                      : uri[i];
    if (is_escape) i += 2;
  }
  return path;
}

}  // namespace

struct Unit::Index {
  Path case_file;
  double current = 0;

  Index(const Path& resources, std::string_view guid) {
    std::ifstream file(resources / index_file);
    std::array<std::string, 3> lines;
    for (std::string& line : lines) std::getline(file, line);
    if (!file) throw InputError((resources / index_file).string() + " cannot be read");
    if (lines[0] != guid) throw InputError("the GUID is that of another unit");
    current = parse_number(lines[1]).value_or(0);
    case_file = resources / lines[2];
  }
};

Unit::Unit(std::string_view resources, std::string_view guid)
    : Unit(Index(path_of(resources), guid)) {}

Unit::Unit(const Index& index)
    : usual_current_(index.current), magnet_(load_magnet(index.case_file)) {
  reset();
}

std::vector<std::string> Unit::warnings() const { return warnings_of(magnet_); }

void Unit::reset() { values_ = {usual_current_, std::vector<double>(magnet_.sections().size())}; }

void Unit::start() {
  if (!values_.is_started)
    magnet_.initialize(std::vector(values_.voltages.size(), values_.initial_current));
  values_.is_started = true;
}

double Unit::real(unsigned reference) {
  if (reference == initial_current) return values_.initial_current;
  start();
  if (reference == hottest) return magnet_.hottest();
  if (reference == p_total) return values_.drive.power();
  const std::size_t section = (reference - first_of_section) / of_a_section;
  if (section >= values_.voltages.size())
    throw InputError(fmt::format("no real variable has the reference {}", reference));
  const unsigned which = (reference - first_of_section) % of_a_section;
  return (which == voltage   ? values_.voltages
          : which == current ? magnet_.currents()
                             : magnet_.resistance())[section];
}

void Unit::set_real(unsigned reference, double value) {
  if (reference == initial_current) {
    if (value == values_.initial_current) return;
    if (values_.is_started && magnet_.time() > 0)
      throw InputError("initial_current cannot change after the first step");
    ranges::current.require("initial_current", value);
    values_.initial_current = value;
    values_.is_started = false;
    return;
  }
  const std::size_t section = (reference - first_of_section) / of_a_section;
  if (section >= values_.voltages.size() ||
      (reference - first_of_section) % of_a_section != voltage)
    throw InputError(fmt::format("no real input has the reference {}", reference));
  Range{-1e6, 1e6, "V"}.require("the voltage", value);
  values_.voltages[section] = value;
}

bool& Unit::boolean(unsigned reference) {
  if (reference != fire)
    throw InputError(fmt::format("no Boolean variable has the reference {}", reference));
  return values_.fires;
}

void Unit::step(double span) {
  Range{0, 1e9, "s"}.require("the step", span);
  start();
  if (values_.fires) magnet_.fire_heaters();
  values_.drive.advance(magnet_, values_.voltages, span);
}

Unit::State Unit::state() {
  start();
  return {values_, magnet_.snapshot()};
}

void Unit::restore(const State& state) {
  magnet_.restore(state.magnet);
  values_ = state.values;
}

}  // namespace rohf::fmu
