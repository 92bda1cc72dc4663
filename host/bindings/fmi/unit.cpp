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

std::vector<std::string> Unit::step_warnings() const {
  std::vector warnings{values_.lag, values_.wrong_time};
  std::erase(warnings, "");
  return warnings;
}

std::vector<std::string> Unit::warnings() const {
  std::vector<std::string> all = step_warnings();
  std::ranges::copy(warnings_of(magnet_), std::back_inserter(all));
  return all;
}

void Unit::require(Mode first, Mode last, std::string_view function) const {
  if (values_.mode >= first && values_.mode <= last) return;
  constexpr std::array reached_by{"fmi2Instantiate", "fmi2EnterInitializationMode",
                                  "fmi2ExitInitializationMode", "fmi2Terminate"};
  const bool is_early = values_.mode < first;
  throw InputError(fmt::format("{} cannot come {} {}", function, is_early ? "before" : "after",
                               reached_by[static_cast<int>(is_early ? first : values_.mode)]));
}

void Unit::enter(Mode mode, std::string_view function) {
  const auto before = static_cast<Mode>(static_cast<int>(mode) - 1);
  require(before, before, function);
  if (mode == Mode::stepping) start();
  values_.mode = mode;
}

void Unit::set_times(double start, double stop) {
  require(Mode::instantiated, Mode::instantiated, "fmi2SetupExperiment");
  ranges::time.require("the start time", start);
  if (!(stop >= start))
    throw InputError(fmt::format("the stop time, {:g} s, is before the start time", stop));
  values_.start_time = start;
  values_.stop_time = stop;
}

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
    require(Mode::instantiated, Mode::initializing, "a change of initial_current");
    ranges::current.require("initial_current", value);
    values_.initial_current = value;
    values_.is_started = false;
    return;
  }
  const std::size_t section = (reference - first_of_section) / of_a_section;
  if (section >= values_.voltages.size() ||
      (reference - first_of_section) % of_a_section != voltage)
    throw InputError(fmt::format("no real input has the reference {}", reference));
  require(Mode::instantiated, Mode::stepping, "fmi2SetReal");
  Range{-1e6, 1e6, "V"}.require("the voltage", value);
  values_.voltages[section] = value;
}

bool Unit::boolean(unsigned reference) const {
  if (reference != fire)
    throw InputError(fmt::format("no Boolean variable has the reference {}", reference));
  return values_.fires;
}

void Unit::set_boolean(unsigned reference, bool value) {
  (void)boolean(reference);
  require(Mode::instantiated, Mode::stepping, "fmi2SetBoolean");
  values_.fires = value;
}

void Unit::step(double time, double span) {
  require(Mode::stepping, Mode::stepping, "fmi2DoStep");
  Range{0, 1e9, "s"}.require("the step", span);
  const double now = values_.start_time + magnet_.time();
  const double rounding = 1e-3 * span + 1e-9 * std::abs(now);
  if (now + span > values_.stop_time + rounding)
    throw InputError(fmt::format("a step to {:g} s passes the stop time, {:g} s", now + span,
                                 values_.stop_time));
  if (!(std::abs(time - now) <= rounding) && values_.wrong_time.empty()) {
    values_.wrong_time = fmt::format(
        "The master starts a step at {:g} s, but the unit is at {:g} s, and goes on from there. "
        "To take a step again, set an earlier state.",
        time, now);
  }
  values_.held.add(magnet_, values_.voltages, span);
  if (constexpr double tolerated = 0.02; values_.held.error() > tolerated && values_.lag.empty()) {
    values_.lag = fmt::format(
        "The master's step of {} is too long for its voltages, which change from step to step but "
        "are held over each. "
        "By {:g} s that has put the current off by {:.0f} %, and the hot spot errs with it. Take "
        "steps of under a "
        "fiftieth of the time in which the voltages change.",
        engineering(span, "s"), now, 100 * values_.held.error());
  }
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
