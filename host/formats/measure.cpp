#include "host/formats/measure.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "host/base/text.hpp"

namespace rohf {

namespace measures {
// "t" is both a time and a temperature: Table tells them apart.
const Measure time{{"time", "t", "times", "timestamp", "time_vector", "x_value"}, ranges::time};
const Measure current{
    {"current", "i", "curr", "i_transport", "transport_current", "transportcurrent"},
    ranges::current};
const Measure field{{"field", "b", "magnetic_field", "b_field", "bfield", "applied_field",
                     "flux_density", "bmod", "b_mod", "normb"},
                    ranges::field};
const Measure temperature{{"temperature", "temp"}, ranges::temperature};
const Measure flux{{"flux", "phi", "flux_internal", "internal_flux"}, {-1e3, 1e3, "Wb/m"}};
const Measure power{{"p_total", "power", "p", "loss", "total_loss"}, {-1e15, 1e15, "W/m"}};
const Measure weight{{"alpha", "alphas", "weight", "beta"}, ranges::weight};
const Measure coercivity{{"kappa", "kappas", "coercivity", "xi"}, ranges::coercivity};
const Measure time_constant{{"tau_e", "taus", "tau", "time_constant", "eta"},
                            ranges::time_constant};
const Measure block{{"block", "bl", "group"}, ranges::index};
const Measure conductor{{"conductor", "cond", "turn"}, ranges::index};
const Measure strand{{"strand", "no"}, ranges::index};
const Measure x{{"x", "x_pos"}, ranges::position};
const Measure y{{"y", "y_pos"}, ranges::position};
const Measure z{{"z", "z_pos"}, ranges::position};
const Measure radius{{"r", "r_pos"}, {0, 1e5, "m"}};
const Measure length{{"length", "len", "l", "dl", "ds"}, ranges::length};
const Measure area{{"area"}, {0, 1e3, "m2"}};
const Measure field_x{{"bx", "b_x"}, ranges::field};
const Measure field_y{{"by", "b_y"}, ranges::field};
const Measure field_z{{"bz", "b_z"}, ranges::field};
const Measure field_r{{"br", "b_r"}, ranges::field};
}  // namespace measures

namespace {

constexpr std::array known_measures{
    &measures::time,   &measures::current, &measures::field,  &measures::temperature,
    &measures::flux,   &measures::power,   &measures::weight, &measures::coercivity,
    &measures::block,  &measures::x,       &measures::y,      &measures::z,
    &measures::length, &measures::field_x, &measures::field_y};

/// The unit that some brackets hold, or end in as "[Real / A]" does.
std::string_view unit_in(std::string_view inside) {
  inside = trim(inside);
  if (is_unit(inside)) return inside;
  const std::string_view last = inside.substr(inside.rfind(' ') + 1);
  return inside.find("/ ") != std::string_view::npos && is_unit(last) ? last : "";
}

/// The words of a name, split at marks and where lower case gives way to upper.
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool is_letter = std::isalpha(static_cast<unsigned char>(name[i])) != 0;
    const bool rises = i > 0 && name[i] >= 'A' && name[i] <= 'Z' && name[i - 1] >= 'a';
    if (!words.back().empty() && (!is_letter || rises)) words.emplace_back();
    if (is_letter) words.back() += lower(name.substr(i, 1));
  }
  return words;
}

}  // namespace

Heading::Heading(std::string_view text) : title(text) {
  // Of the brackets, the last that hold a known unit give it. Failing that the last do, unless
  // they only say whose current or voltage it is.
  std::size_t cut = text.size();
  std::string_view unknown;
  for (std::size_t open = text.find_first_of("(["); open != std::string_view::npos;
       open = text.find_first_of("([", open + 1)) {
    const std::size_t close = text.find_first_of(")]", open);
    if (close == std::string_view::npos) break;
    cut = std::min(cut, open);
    const std::string_view inside = trim(text.substr(open + 1, close - open - 1));
    const std::string before = lower(text.substr(0, open));
    if (text[open] == '(' && inside == "t") continue;  // as in I(t)
    if (!unit_in(inside).empty()) {
      unit = unit_in(inside);
    } else if (text[open] == '(' && (before == "i" || before == "v" || before == "current") &&
               !is_like_a_unit(inside)) {
      qualifier = inside;
    } else {
      unknown = inside;
    }
  }
  const std::string_view outside = text.substr(text.find_last_of(")]") + 1);
  const std::size_t in = lower(outside).find(" in ");
  const std::size_t mark = in != std::string::npos ? in : outside.find_first_of("/,");
  if (mark != std::string_view::npos && unit.empty()) {
    unit = trim(outside.substr(mark + (mark == in ? 4 : 1)));
    cut = std::min<std::size_t>(cut, outside.data() + mark - text.data());
  }
  if (unit.empty()) unit = unknown;
  name = trim(text.substr(0, cut), " \t_/");
}

std::string Heading::key() const {
  std::string words;
  for (const char c : lower(trim(name, " .|"))) {
    const bool gap = c == ' ' || c == '-' || c == '_';
    if (!gap || !words.ends_with('_')) words += gap ? '_' : c;
  }
  return words;
}

std::optional<std::string> suffix_of(const Heading& heading, const Measure& quantity) {
  const std::string key = heading.key();
  const std::size_t gap = key.rfind('_');
  if (gap == std::string::npos || !heading.unit.empty()) return {};
  const std::string stem = key.substr(0, gap);
  if (std::find(quantity.names.begin(), quantity.names.end(), stem) == quantity.names.end()) {
    return {};
  }
  std::string suffix = heading.name.substr(heading.name.find_last_of(" -_") + 1);
  if (stem.size() == 1 && !unit_factor(suffix, quantity.range.unit)) return {};
  return suffix;
}

bool is_named(const Heading& heading, const Measure& quantity) {
  return std::find(quantity.names.begin(), quantity.names.end(), heading.key()) !=
         quantity.names.end();
}

bool resembles(const Heading& heading, const Measure& quantity) {
  const std::string_view si = quantity.range.unit;
  const std::vector<std::string> words = words_of(heading.name);
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  const auto is_letter_and = [&](char letter, std::initializer_list<std::string_view> endings) {
    return std::ranges::any_of(words, [&](const std::string& word) {
      return word.starts_with(letter) && std::ranges::count(endings, word.substr(1)) > 0;
    });
  };
  if (has("critical") || has("ic") || has("tc") || has("tcs") || has("margin")) return false;
  // Only these dimensions tell a quantity: a length could be any coordinate.
  if (si != "s" && si != "A" && si != "T" && si != "K") return false;
  if (is_unit(heading.unit)) {
    return unit_factor(heading.unit, si) || (si == "T" && unit_factor(heading.unit, "T/A"));
  }
  if (si == "s") return has("time");
  if (si == "A") return has("current") || is_letter_and('i', {"", "coil", "mag", "meas"});
  if (si == "K") {
    return has("temperature") || has("temp") ||
           is_letter_and('t', {"max", "min", "hot", "avg", "mean"});
  }
  return has("field") || is_letter_and('b', {"", "x", "y", "z", "r", "phi", "mod", "mag", "abs",
                                             "norm", "max", "peak", "perp", "tot"});
}

bool same_measure(const Heading& a, const Heading& b) {
  return a.key() == b.key() || std::ranges::any_of(known_measures, [&](const Measure* quantity) {
           return is_named(a, *quantity) && is_named(b, *quantity);
         });
}

bool is_like_a_unit(std::string_view word) {
  if (word.empty() || std::ranges::any_of(word, is_digit)) return is_unit(word);
  // A prefix and a symbol, or a prefix and a name.
  for (std::size_t prefix = 0; prefix < word.size(); ++prefix) {
    if ((prefix <= 1 || word.size() - prefix > 2) && is_unit(word.substr(prefix))) return true;
  }
  return std::ranges::count(std::array{"day", "days", "d", "c", "degc", "oe", "pu"}, lower(word)) >
         0;
}

void name_lone_letters(std::vector<Heading>& headings) {
  const auto is_letter = [](const Heading& heading) { return heading.key() == "t"; };
  const auto is_kelvin = [](const Heading& heading) {
    return unit_factor(heading.unit, "K").has_value();
  };
  for (Heading& heading : headings) {
    if (lower(heading.name) == "t_k") heading.name = "temperature";
    if (!is_letter(heading)) continue;
    const bool time_elsewhere =
        std::any_of(headings.begin(), headings.end(), [&](const Heading& other) {
          if (&other == &heading || is_kelvin(other)) return false;
          if (is_letter(other)) return heading.name == "T" && other.name == "t";
          return is_named(other, measures::time) || suffix_of(other, measures::time);
        });
    if (is_kelvin(heading) || time_elsewhere) heading.name = "temperature";
  }
}

std::string describe_range(double lowest, double highest, std::string_view unit) {
  const std::string suffix = unit.empty() ? "" : fmt::format(" {}", unit);
  return lowest == highest ? fmt::format("{:.6g}{}", lowest, suffix)
                           : fmt::format("{:.6g} to {:.6g}{}", lowest, highest, suffix);
}

bool is_known_name(const Heading& heading) {
  const std::string key = heading.key();
  const std::size_t gap = key.rfind('_');
  const std::string stem =
      gap != std::string::npos && is_unit(key.substr(gap + 1)) ? key.substr(0, gap) : key;
  for (const Measure* quantity : known_measures) {
    for (const std::string& name : quantity->names) {
      if (name == key || name == stem) return true;
    }
  }
  return false;
}

}  // namespace rohf
