#include "host/read/block_names.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

namespace rohf {
namespace {

std::optional<std::int64_t> whole_number(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
  return failure == std::errc() && end == text.data() + text.size() ? std::optional(number)
                                                                    : std::nullopt;
}

std::vector<std::size_t> find_blocks(const std::vector<Block>& blocks, const std::string& choice,
                                     const Yaml& place) {
  std::vector<std::string> names;
  names.reserve(blocks.size());
  for (const Block& block : blocks) names.push_back(block.name);
  if (const auto found = std::find(names.begin(), names.end(), block_name(choice));
      found != names.end()) {
    return {static_cast<std::size_t>(found - names.begin())};
  }
  const std::size_t dash = std::min(choice.find('-'), choice.size());
  const auto first = whole_number(choice.substr(0, dash));
  const auto last = whole_number(choice.substr(std::min(dash + 1, choice.size())));
  std::vector<std::size_t> chosen;
  for (std::size_t b = 0; first && last && b < names.size(); ++b) {
    if (const auto number = whole_number(names[b]);
        number && *number >= *first && *number <= *last) {
      chosen.push_back(b);
    }
  }
  if (chosen.empty() || std::ssize(chosen) - 1 != last.value_or(0) - first.value_or(0)) {
    place.fail(fmt::format("names the block {}, which the coil lacks{}", cite(choice),
                           suggest(choice, names)));
  }
  return chosen;
}

}  // namespace

std::string block_name(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  return number && ranges::index.contains(*number) && *number == std::floor(*number)
             ? fmt::format("{:.0f}", *number)
             : text;
}

std::vector<std::size_t> assign_blocks(const Coil& coil, const Yaml& map,
                                       std::optional<std::size_t> otherwise) {
  const std::vector<Block>& blocks = coil.blocks;
  const auto entries = map.entries();
  const std::size_t unassigned = SIZE_MAX;
  std::vector<std::size_t> assigned(blocks.size(), unassigned);
  for (std::size_t entry = 0; entry < entries.size(); ++entry) {
    const auto& [choice, value] = entries[entry];
    if (choice == "default") {
      otherwise = entry;
      continue;
    }
    for (const std::size_t block : find_blocks(blocks, choice, value)) {
      if (assigned[block] != unassigned) {
        value.fail(fmt::format("names block {} a second time", cite(blocks[block].name)));
      }
      assigned[block] = entry;
    }
  }
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    if (assigned[block] != unassigned) continue;
    if (!otherwise) {
      map.fail(
          fmt::format("leaves out block {}: add it, or a 'default'", cite(blocks[block].name)));
    }
    assigned[block] = *otherwise;
  }
  return assigned;
}

std::vector<std::size_t> choose_blocks(const Coil& coil, const Yaml& choice) {
  const std::vector<Block>& blocks = coil.blocks;
  std::vector<std::size_t> chosen;
  for (const Yaml& item : choice.one_or_more()) {
    const std::vector<std::size_t> more = find_blocks(blocks, item.text(), item);
    chosen.insert(chosen.end(), more.begin(), more.end());
  }
  return chosen;
}

std::vector<std::size_t> choose_turns(const Coil& coil, const Yaml& choice) {
  std::multimap<std::int64_t, std::size_t> by_number;
  for (std::size_t turn = 0; turn < coil.turns.size(); ++turn) {
    by_number.emplace(coil.turns[turn].conductor, turn);
  }
  std::vector<std::size_t> chosen;
  for (const Yaml& item : choice.one_or_more()) {
    const std::string text = item.text();
    const std::size_t dash = text.find('-');
    const auto first = whole_number(text.substr(0, dash));
    const auto last = whole_number(text.substr(dash + 1));  // all of it, if there is no dash
    if (!first || !last) item.fail("must be a conductor's number, or a range such as 1-12");
    for (std::int64_t number = *first;; number += *last > *first ? 1 : -1) {
      if (by_number.count(number) != 1) {
        item.fail(fmt::format("names conductor {}, and the coil has {} of that number", number,
                              by_number.count(number)));
      }
      chosen.push_back(by_number.find(number)->second);
      if (number == *last) break;
    }
  }
  return chosen;
}

std::vector<std::size_t> parse_turns(const Yaml& yaml, const Coil& coil) {
  std::vector<std::size_t> turns;
  if (yaml.one_of({"blocks", "conductors"}) == "conductors") {
    turns = choose_turns(coil, yaml["conductors"]);
  } else {
    const std::vector<std::size_t> blocks = choose_blocks(coil, yaml["blocks"]);
    for (std::size_t turn = 0; turn < coil.turns.size(); ++turn) {
      if (std::ranges::count(blocks, coil.turns[turn].block) > 0) turns.push_back(turn);
    }
  }
  std::ranges::sort(turns);
  turns.erase(std::unique(turns.begin(), turns.end()), turns.end());
  return turns;
}

}  // namespace rohf
