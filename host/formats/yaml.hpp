#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/base/range.hpp"
#include "host/base/text.hpp"

namespace rohf {

/// A value in a YAML file. Each accessor checks what it finds, and its errors give the file, the
/// line and the key.
class Yaml {
public:
  struct Node;

  static Yaml read(const Path& path);
  /// Paths in the text are relative to `source`.
  static Yaml parse(std::string bytes, const Path& source);
  /// A copy with another value at a path such as "drive.heaters[2].voltage". Entries count from 1,
  /// [*] is all of them, and a lone entry counts as a list of one. Null removes what is there.
  [[nodiscard]] Yaml changed(std::string_view path, const Yaml& value) const;
  /// A copy whose errors name no line, for a text that its user has never seen.
  [[nodiscard]] Yaml without_lines() const;
  [[nodiscard]] const Path& source() const { return *source_; }

  /// Its key, with those of its parents.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_map() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_number() const;
  [[nodiscard]] bool is_null() const;
  /// Null, or a list or a map with nothing in it.
  [[nodiscard]] bool is_empty() const;

  /// Requires a map with no other keys than these.
  void allow(const std::vector<std::string>& keys) const;
  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] Yaml operator[](std::string_view key) const;
  /// The one of these keys that the map has.
  [[nodiscard]] std::string one_of(const std::vector<std::string>& keys) const;
  [[nodiscard]] std::vector<std::pair<std::string, Yaml>> entries() const;
  /// Of a list that is not empty.
  [[nodiscard]] std::vector<Yaml> items() const;

  /// The same, or this value alone if it is no list.
  [[nodiscard]] std::vector<Yaml> one_or_more() const {
    return is_list() ? items() : std::vector{*this};
  }

  [[nodiscard]] std::string text() const;
  /// All of it, as a text that reads back as the same.
  [[nodiscard]] std::string dump() const;
  [[nodiscard]] Path path() const;
  [[nodiscard]] bool flag() const;
  /// The index of the value among the choices.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  [[nodiscard]] double number(const Range& range) const;
  [[nodiscard]] std::vector<double> numbers(const Range& range) const;
  [[nodiscard]] std::size_t count(std::size_t least, std::size_t most) const;

  /// The value of a key that may be left out.
  [[nodiscard]] double number(std::string_view key, const Range& range, double otherwise) const;
  [[nodiscard]] std::size_t count(std::string_view key, std::size_t least, std::size_t most,
                                  std::size_t otherwise) const;

  /// `cause` continues a sentence whose subject is this value's key.
  [[noreturn]] void fail(std::string_view cause) const;
  /// Gives this value's place to any InputError that `action` throws.
  template <class Action>
  auto blame(const Action& action) const {
    try {
      return action();
    } catch (const InputError& failure) {
      fail(fmt::format("cannot be used: {}", failure.what()));
    }
  }

private:
  Yaml(std::shared_ptr<const Node> node, std::shared_ptr<const Path> source, std::string name)
      : node_(std::move(node)), source_(std::move(source)), name_(std::move(name)) {}
  [[nodiscard]] Yaml child(std::size_t index) const;
  void require_map() const;

  std::shared_ptr<const Node> node_;
  std::shared_ptr<const Path> source_;
  std::string name_;  ///< such as "coil.blocks[2].turns"
};

}  // namespace rohf
