#include "host/study/plan.hpp"

#include <algorithm>

#include "host/base/limits.hpp"
#include "host/coil/biot_savart.hpp"
#include "host/read/block_names.hpp"
#include "host/study/sample.hpp"
#include "host/study/spots.hpp"

namespace rohf::study {
namespace {

constexpr std::string_view protection_path = "drive.discharge";

/// Of a case; none if it is a ramp.
std::optional<Yaml> protection_of(const Yaml& keys) {
  if (!keys.has("drive") || !keys["drive"].has("discharge")) return {};
  return keys["drive"]["discharge"];
}

/// A heater, a CLIQ unit or a dump.
struct Part {
  std::string name, path;
};

std::vector<Part> parts_of(const Yaml& protection) {
  std::vector<Part> parts;
  for (const auto& [key, noun] :
       {std::pair{"heaters", "heater"}, {"cliq", "cliq"}, {"dump", "dump"}}) {
    const std::size_t count = protection.has(key) ? protection[key].one_or_more().size() : 0;
    for (std::size_t n = 1; n <= count; ++n)
      parts.push_back(
          {fmt::format("{} {}", noun, n), fmt::format("{}.{}[{}]", protection_path, key, n)});
  }
  return parts;
}

/// The case's first quench, moved to a conductor; or else 10 mm in the middle of that.
std::string quench_in(const Turn& turn, const Yaml& protection, const Coil& coil) {
  if (!protection.has("quench"))
    return fmt::format("{{conductors: {}, position: {}, length: 0.01}}", turn.conductor,
                       coil.length_of(turn) / 2);
  std::string text = fmt::format("{{conductors: {}", turn.conductor);
  for (const auto& [key, value] : protection["quench"].one_or_more()[0].entries()) {
    if (key != "conductors" && key != "blocks") text += fmt::format(", {}: {}", key, value.dump());
  }
  return text + "}";
}

std::string shown(const Yaml& value) {
  return value.is_map() || value.is_list() || value.is_null() ? value.dump() : value.text();
}

Yaml case_keys(const Yaml& study, const std::optional<Case>& given) {
  if (study.is_map() && study.has("coil"))
    study.fail("is a case and no study: a study names one with the key 'case'");
  study.allow({"case", "name", "vary", "variants", "failures", "spots", "sample", "limits"});
  if (given) return given->parts().yaml;
  const Yaml named = study["case"];
  return named.is_map() ? Yaml::parse(named.dump(), study.source()).without_lines()
                        : named.blame([&] { return Yaml::read(absolute(named.path())); });
}

}  // namespace

std::string Member::described() const {
  std::vector<std::string> words;
  words.reserve(changes.size());
  for (const auto& [path, value] : changes) words.push_back(fmt::format("{}={}", path, value));
  return words.empty() ? "the case as it is" : join(words, "; ");
}

Plan::Plan(const Yaml& yaml, std::optional<Case> given)
    : members(1),
      yaml_(yaml),
      case_(case_keys(yaml, given)),
      pair_sums_(given ? given->parts().pair_sums : std::make_shared<PairSums>()),
      holdings_(given ? given->parts().holdings : std::make_shared<const Holdings>()) {
  if (yaml.has("vary")) add_varied(yaml["vary"]);
  if (yaml.has("variants")) add_variants(yaml["variants"]);
  if (yaml.has("failures")) add_failures(yaml["failures"]);
  if (yaml.has("sample"))
    require_size(yaml["sample"],
                 static_cast<double>(members.size()) * yaml["sample"]["count"].number({1, 1e18}));
  base_ = std::make_shared<const RunPlan>(read_case(case_));
  base_holdings_ = holdings_;
  if (yaml.has("spots")) add_spots(yaml["spots"]);
  if (yaml.has("sample")) add_sample(yaml["sample"]);
  if (!yaml.has("limits")) return;
  yaml["limits"].allow(figure_names());
  for (const auto& [name, value] : yaml["limits"].entries())
    limits.push_back({figure_index(name), value.number({-1e300, 1e300})});
}

void Plan::require_size(const Yaml& cause, double count) {
  if (count <= limits::members) return;
  cause.fail(
      fmt::format("takes the study to {:.0f} members, past the limit of {}: vary less at once, or "
                  "draw a sample",
                  count, limits::members));
}

void Plan::multiply(const Yaml& cause,
                    const std::function<std::vector<Member>(const Member&)>& each) {
  require_size(cause, static_cast<double>(members.size() * each(members[0]).size()));
  std::vector<Member> all;
  for (const Member& member : members) std::ranges::move(each(member), std::back_inserter(all));
  require_size(cause, static_cast<double>(all.size()));
  members = std::move(all);
}

void Plan::add_varied(const Yaml& yaml) {
  double count = 1;
  for (const auto& [path, values] : yaml.entries())
    count *= static_cast<double>(values.items().size());
  require_size(yaml, count);
  for (const auto& entry : yaml.entries()) {
    paths.push_back(entry.first);
    multiply(yaml, [&](const Member& member) {
      std::vector<Member> more;
      for (const Yaml& value : entry.second.items()) {
        more.emplace_back(member).changes.emplace_back(entry.first, value.dump());
        more.back().values.push_back(shown(value));
      }
      return more;
    });
  }
  varied_paths = paths.size();
}

void Plan::add_variants(const Yaml& yaml) {
  if (yaml.entries().empty()) yaml.fail("needs a variant, such as 'nominal: {}'");
  multiply(yaml, [&](const Member& member) {
    std::vector<Member> more;
    for (const auto& [name, changes] : yaml.entries()) {
      more.emplace_back(member).variant = name;
      if (changes.is_empty()) continue;
      for (const auto& [path, value] : changes.entries()) {
        if (std::ranges::count(paths, path) > 0) value.fail("is changed by 'vary' as well");
        more.back().changes.emplace_back(path, value.dump());
      }
    }
    return more;
  });
}

void Plan::add_failures(const Yaml& yaml) {
  const std::size_t at_once = yaml.count(0, 2);
  if (at_once == 0) return;
  multiply(yaml, [&](const Member& member) {
    const std::optional<Yaml> protection = protection_of(with_changes(case_, member.changes));
    const std::vector<Part> parts = protection ? parts_of(*protection) : std::vector<Part>();
    if (parts.empty())
      yaml.fail("needs a case with a heater, a CLIQ unit or a dump that could fail");
    std::vector more{member};
    more[0].failed = "none";
    for (const Part& part : parts) {
      more.emplace_back(member).failed = part.name;
      more.back().changes.emplace_back(part.path, "null");
    }
    for (std::size_t a = 0; a < parts.size() && at_once > 1; ++a) {
      for (std::size_t b = a + 1; b < parts.size(); ++b) {
        more.emplace_back(member).failed = parts[a].name + " + " + parts[b].name;
        // The later one goes first, which leaves the other its number.
        for (const std::size_t own : {b, a})
          more.back().changes.emplace_back(parts[own].path, "null");
      }
    }
    return more;
  });
}

void Plan::add_spots(const Yaml& yaml) {
  if (!base_->discharge) yaml.fail("needs a case with a discharge, in which a quench could start");
  const bool is_named = !yaml.is_list() && !is_digit((yaml.text() + "0")[0]);
  if (is_named) (void)yaml.choice({"worst"});
  const Coil& coil = base_->coil;
  const std::vector<std::size_t> turns =
      is_named ? likely_worst_turns(*base_) : choose_turns(coil, yaml);
  multiply(yaml, [&](const Member& member) {
    const std::optional<Yaml> protection = protection_of(with_changes(case_, member.changes));
    if (!protection) yaml.fail("needs a discharge in every member");
    // A case with no quench gets one, and of several only the first moves.
    const std::string path =
        fmt::format("{}.quench{}", protection_path, protection->has("quench") ? "[1]" : "");
    std::vector<Member> more;
    for (const std::size_t turn : turns) {
      more.emplace_back(member).spot = coil.turns[turn].conductor;
      more.back().changes.emplace_back(path, quench_in(coil.turns[turn], *protection, coil));
    }
    return more;
  });
}

void Plan::add_sample(const Yaml& yaml) {
  const Sample sample(yaml);
  for (const std::string& path : sample.paths) {
    const auto sets = [&](const Member& member) {
      return std::ranges::count(member.changes, path, &Change::path) > 0;
    };
    if (std::ranges::any_of(members, sets))
      yaml["keys"][path].fail("is changed by 'vary' or a variant as well");
    paths.push_back(path);
  }
  multiply(yaml, [&](const Member& member) {
    // Before any part fails, so that each heater has the number that the case gives it.
    const auto place = std::ranges::count(member.failed, '+') +
                       (member.failed.empty() || member.failed == "none" ? 0 : 1) +
                       (member.spot ? 1 : 0);
    std::vector<Member> more;
    for (const std::vector<double>& draw : sample.draws) {
      Member& own = more.emplace_back(member);
      for (std::size_t key = 0; key < draw.size(); ++key)
        own.values.push_back(
            own.changes.emplace(own.changes.end() - place, sample.paths[key], draw[key])->value);
    }
    return more;
  });
}

RunPlan Plan::read_case(const Yaml& keys) const {
  Reading reading;
  reading.holds_files = true;
  reading.pair_sums = pair_sums_;
  {
    const std::lock_guard lock(mutex_);
    reading.inherited = holdings_;
  }
  RunPlan run = parse_case(keys, keys.source(), reading);
  const std::lock_guard lock(mutex_);
  const auto is_held = [&](const auto& entry) { return holdings_->contains(entry.first); };
  if (!std::ranges::all_of(*reading.held, is_held)) {
    reading.held->insert(holdings_->begin(), holdings_->end());
    holdings_ = reading.held;
  }
  return run;
}

void Plan::require_figures(const RunPlan& run) const {
  for (const Limit& limit : limits) {
    const Figure& figure = figures()[limit.figure];
    if (!figure.is_given(run))
      yaml_["limits"][figure.name].fail(
          fmt::format("cannot be checked, since it needs {}", figure.needs));
  }
}

std::shared_ptr<const RunPlan> Plan::read(std::size_t member) const {
  try {
    auto run =
        std::make_shared<const RunPlan>(read_case(with_changes(case_, members[member].changes)));
    require_figures(*run);
    return run;
  } catch (const InputError& failure) {
    throw InputError(
        fmt::format("member {} ({}): {}", member + 1, members[member].described(), failure.what()));
  }
}

std::string Plan::fingerprint() const {
  // Limits and names change no member.
  std::string all = std::string(version()) + case_.dump();
  for (const Member& member : members) all += member.described() + "\n";
  for (const auto& [key, text] : *base_holdings_) all += *text;
  return fmt::format("{:016x}", std::hash<std::string>()(all));
}

Notes Plan::inputs() const {
  Notes notes = base_->notes;
  notes.file(yaml_.source());
  return notes;
}

}  // namespace rohf::study
