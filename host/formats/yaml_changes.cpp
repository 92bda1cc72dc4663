#include <algorithm>
#include <cmath>

#include "host/base/limits.hpp"
#include "host/formats/text_file.hpp"
#include "host/formats/yaml_node.hpp"

namespace rohf {
namespace {

// NOLINTBEGIN(misc-no-recursion): the depth of a tree and of a path are both limited

using Tree = std::shared_ptr<const Yaml::Node>;
using NodeKind = Yaml::Node::Kind;

Tree unplaced(const Tree& tree) {
  auto copy = std::make_shared<Yaml::Node>(*tree);
  copy->line = 0;
  for (Tree& key : copy->keys) key = unplaced(key);
  for (Tree& value : copy->values) value = unplaced(value);
  return copy;
}

/// Copies the nodes along a path, and shares all others. A null tree is a value that is not there.
class Change {
public:
  Change(std::string source, std::string_view path, Tree value)
      : source_(std::move(source)), path_(path), value_(std::move(value)) {}

  Tree of(const Tree& root) {
    const auto depth = std::ranges::count(path_, '.') + std::ranges::count(path_, '[');
    if (depth >= static_cast<std::ptrdiff_t>(limits::yaml_depth)) fail("it has too many levels");
    Tree changed = at_key(root, path_);
    if (!value_ && !has_removed_) fail("there is nothing to remove" + absence_);
    return changed;
  }

private:
  [[noreturn]] void fail(std::string_view cause) const {
    fail_at(source_, 0, fmt::format("cannot change '{}': {}", path_, cause));
  }
  /// The part of the path that has been walked.
  [[nodiscard]] std::string before(std::string_view rest) const {
    const std::string_view walked = trim(path_.substr(0, path_.size() - rest.size()), ".");
    return walked.empty() ? "the case" : std::string(walked);
  }

  Tree at(const Tree& tree, std::string_view rest) {
    if (rest.starts_with('[')) return at_entry(tree, rest);
    if (rest.starts_with('.')) return at_key(tree, rest.substr(1));
    if (!rest.empty()) fail("a dot must follow " + before(rest));
    has_removed_ = true;
    return value_;
  }

  /// The longest of a map's keys that the path goes on with, since a user's name may hold a dot.
  static std::string_view next_key(const Yaml::Node& map, std::string_view rest) {
    std::string_view key = rest.substr(0, rest.find_first_of(".["));
    for (const Tree& own : map.keys) {
      const std::size_t size = own->text.size();
      const bool ends = rest.size() == size || rest.find_first_of(".[", size) == size;
      if (size > key.size() && ends && rest.starts_with(own->text)) key = rest.substr(0, size);
    }
    return key;
  }

  Tree at_key(const Tree& tree, std::string_view rest) {
    const bool is_there = tree && tree->kind != NodeKind::empty;
    auto copy = std::make_shared<Yaml::Node>(is_there ? *tree : Yaml::Node{NodeKind::map, 0});
    if (copy->kind == NodeKind::scalar)
      fail(fmt::format("{} is {}, which has no keys", before(rest), cite(copy->text)));
    if (copy->kind == NodeKind::list) {
      if (copy->values.size() != 1) {
        fail(fmt::format("{0} has {1} entries: write {0}[1] for the first, or {0}[*] for all",
                         before(rest), copy->values.size()));
      }
      copy->values[0] = at_key(copy->values[0], rest);
      return copy;
    }
    const std::string key(next_key(*copy, rest));
    if (key.empty()) fail("a key is missing after " + before(rest));
    const std::string_view after = rest.substr(key.size());
    std::vector<std::string> names;
    for (const Tree& own : copy->keys) names.push_back(own->text);
    const auto place = std::ranges::find(names, key) - names.begin();
    if (place == std::ssize(names)) {
      absence_ = fmt::format(": {} has no key {}{}", before(rest), cite(key), suggest(key, names));
      if (!value_) return tree;
      if (after.starts_with('[') && !after.starts_with("[1]")) fail(absence_.substr(2));
      copy->keys.push_back(std::make_shared<Yaml::Node>(Yaml::Node{NodeKind::scalar, 0, key}));
      copy->values.emplace_back();
    }
    copy->values[place] = at(copy->values[place], after);
    if (!copy->values[place]) {
      copy->keys.erase(copy->keys.begin() + place);
      copy->values.erase(copy->values.begin() + place);
    }
    return copy;
  }

  Tree at_entry(const Tree& tree, std::string_view rest) {
    const std::size_t close = rest.find(']');
    if (close == std::string_view::npos) fail("a bracket is not closed");
    const std::string_view which = rest.substr(1, close - 1);
    const bool is_list = tree && tree->kind == NodeKind::list;
    auto list = std::make_shared<Yaml::Node>(is_list ? *tree : Yaml::Node{NodeKind::list, 0});
    if (tree && !is_list) list->values = {tree};
    std::span<Tree> chosen(list->values);
    if (which != "*") {
      const double number = parse_number(which).value_or(0);
      const auto size = static_cast<double>(chosen.size());
      // A whole entry may be added at the end, and anything to a list that is not there yet.
      const bool adds = value_ && number == size + 1 && (close + 1 == rest.size() || !tree);
      if (!adds && !(number >= 1 && number <= size && number == std::floor(number)))
        fail(fmt::format("the entries of {} count from 1 to {}", before(rest), size));
      if (adds) list->values.emplace_back();
      chosen = std::span(list->values).subspan(static_cast<std::size_t>(number) - 1, 1);
    }
    for (Tree& entry : chosen) entry = at(entry, rest.substr(close + 1));
    std::erase(list->values, nullptr);
    if (list->values.empty()) return nullptr;
    return tree && !is_list && list->values.size() == 1 ? list->values[0] : list;
  }

  std::string source_;
  std::string_view path_;
  Tree value_;
  bool has_removed_ = false;
  std::string absence_;  ///< the last key that was not found, in words
};

// NOLINTEND(misc-no-recursion)

}  // namespace

Yaml Yaml::changed(std::string_view path, const Yaml& value) const {
  require_map();
  return {
      Change(source_->string(), path, value.is_null() ? nullptr : unplaced(value.node_)).of(node_),
      source_, name_};
}

Yaml Yaml::without_lines() const { return {unplaced(node_), source_, name_}; }

}  // namespace rohf
