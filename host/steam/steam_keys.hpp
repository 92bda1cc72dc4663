#pragma once

#include <optional>
#include <set>

#include "host/formats/yaml.hpp"

namespace rohf {

/// Hands out the values of a STEAM model, and remembers which, so that none is dropped unsaid.
class SteamKeys {
public:
  using Keys = std::initializer_list<std::string_view>;

  /// STEAM switches a part off with a trigger such as 99999 s, or now and then 999 s.
  static constexpr double latest_trigger = 990;
  static constexpr Range time{-1e3, 1e12, "s"};

  /// The value at the end of these keys, which does not count as used. STEAM writes every key, and
  /// leaves the unused ones null.
  [[nodiscard]] static std::optional<Yaml> peek(Yaml yaml, Keys keys);
  /// The same, and it counts as used with all that it holds.
  std::optional<Yaml> find(const Yaml& yaml, Keys keys);
  Yaml need(const Yaml& yaml, std::string_view key);
  double number(const Yaml& yaml, Keys keys, const Range& range, double otherwise);
  /// Counts each of these keys as used.
  void pass_over(const Yaml& yaml, Keys keys);

  /// Adds a sentence on what was left out or assumed, unless it is there.
  void remark(std::string sentence);
  /// Those sentences, and last one with every key that is set, unused and not known to be harmless.
  [[nodiscard]] std::vector<std::string> remarks(const Yaml& model) const;

private:
  void list_unused(const Yaml& yaml, const std::string& path,
                   std::vector<std::string>& unused) const;

  std::set<std::string> used_;
  std::vector<std::string> remarks_;
};

}  // namespace rohf
