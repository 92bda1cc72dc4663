#include "host/formats/yaml.hpp"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <sstream>

#include "host/base/limits.hpp"
#include "host/formats/text_file.hpp"
#include "host/formats/yaml_node.hpp"

namespace rohf {

namespace {

using Node = Yaml::Node;

/// Builds the tree as the parser goes, so that a limit stops it before it has taken memory.
class TreeBuilder final : public YAML::EventHandler {
public:
  explicit TreeBuilder(std::string source) : source_(std::move(source)) {}
  [[nodiscard]] std::shared_ptr<const Node> root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (root_) fail(line_of(mark), "a second YAML document starts here");
  }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(std::make_shared<Node>(Node{Node::Kind::empty, line_of(mark)}), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add(std::make_shared<Node>(Node{Node::Kind::scalar, line_of(mark), value}), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (++aliases_ > limits::yaml_aliases) {
      fail(line_of(mark), fmt::format("past the limit of {} aliases", limits::yaml_aliases));
    }
    if (!anchored_.contains(anchor)) fail(line_of(mark), "an alias inside its own anchor");
    add(anchored_[anchor], YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

private:
  struct Open {
    std::shared_ptr<Node> node;
    YAML::anchor_t anchor;
    std::map<std::string, std::size_t> lines_of_keys{};
  };

  static std::size_t line_of(const YAML::Mark& mark) { return mark.line + 1; }
  [[noreturn]] void fail(std::size_t line, std::string_view cause) const {
    fail_at(source_, line, cause);
  }

  void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() == limits::yaml_depth) {
      fail(line_of(mark), fmt::format("past the limit of {} levels", limits::yaml_depth));
    }
    open_.push_back({std::make_shared<Node>(Node{kind, line_of(mark)}), anchor});
  }
  /// The key << brings in the entries of other maps, apart from those that this one has.
  void merge(Node& map) const {
    const auto place_of = [&](const std::string& key) {
      return std::ranges::find(map.keys, key, [](const auto& own) { return own->text; }) -
             map.keys.begin();
    };
    const auto place = place_of("<<");
    if (place == std::ssize(map.keys)) return;
    const std::shared_ptr<const Node> merged = map.values[place];
    map.keys.erase(map.keys.begin() + place);
    map.values.erase(map.values.begin() + place);
    for (const auto& other :
         merged->kind == Node::Kind::list ? merged->values : std::vector{merged}) {
      if (other->kind != Node::Kind::map)
        fail(other->line, "<< takes a set of 'key: value' entries");
      for (std::size_t i = 0; i < other->keys.size(); ++i) {
        if (place_of(other->keys[i]->text) < std::ssize(map.keys)) continue;
        map.keys.push_back(other->keys[i]);
        map.values.push_back(other->values[i]);
      }
    }
  }
  void close() {
    const Open done = std::move(open_.back());
    merge(*done.node);
    open_.pop_back();
    add(done.node, done.anchor);
  }
  void add(const std::shared_ptr<const Node>& node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchored_[anchor] = node;
    if (open_.empty()) {
      root_ = node;
      return;
    }
    Node& parent = *open_.back().node;
    if ((parent.size += node->size) > limits::yaml_values) {
      fail(parent.line, fmt::format("past the limit of {} values, with aliases written out",
                                    limits::yaml_values));
    }
    if (parent.kind == Node::Kind::list || parent.keys.size() > parent.values.size()) {
      parent.values.push_back(node);
      return;
    }
    if (node->kind != Node::Kind::scalar) fail(node->line, "a key must be a word or a number");
    const auto [first, is_new] = open_.back().lines_of_keys.emplace(node->text, node->line);
    if (!is_new) {
      fail(node->line,
           fmt::format("duplicate key {}, first on line {}", cite(node->text), first->second));
    }
    parent.keys.push_back(node);
  }

  std::string source_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, std::shared_ptr<const Node>> anchored_;
  std::size_t aliases_ = 0;
  std::shared_ptr<const Node> root_;
};

std::string dump_of(const Node& node) {  // NOLINT(misc-no-recursion): the reader limits the depth
  if (node.kind == Node::Kind::empty) return "null";
  std::string text;
  if (node.kind == Node::Kind::scalar) {
    for (const char letter : node.text) {
      const bool is_plain =
          letter != '"' && letter != '\\' && std::iscntrl(static_cast<unsigned char>(letter)) == 0;
      text +=
          is_plain ? std::string(1, letter) : fmt::format("\\u{:04x}", static_cast<int>(letter));
    }
    return '"' + text + '"';
  }
  for (std::size_t i = 0; i < node.values.size(); ++i) {
    text += i > 0 ? ", " : "";
    if (node.kind == Node::Kind::map) text += dump_of(*node.keys[i]) + ": ";
    text += dump_of(*node.values[i]);
  }
  return node.kind == Node::Kind::map ? '{' + text + '}' : '[' + text + ']';
}

/// The parser scans a whole bracketed value before it reports any of it.
void check_brackets(std::string_view text, const std::string& source) {
  std::size_t run = 0;
  std::size_t line = 1;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    run = c == '[' || c == '{' ? run + 1 : c == ' ' || c == '\n' ? run : 0;
    if (run > limits::yaml_depth) {
      fail_at(source, line, fmt::format("past the limit of {} levels", limits::yaml_depth));
    }
  }
}

}  // namespace

Yaml Yaml::read(const Path& path) { return parse(read_bytes(path, limits::yaml_bytes), path); }

Yaml Yaml::parse(std::string bytes, const Path& source) {
  const std::string text = decode(std::move(bytes), source.string());
  check_brackets(text, source.string());
  if (const std::size_t tag = text.find("!!python/object"); tag != std::string::npos) {
    fail_at(source.string(), 1 + std::count(text.data(), text.data() + tag, '\n'),
            "the tag !!python/object holds an object that only Python can read: convert NumPy's "
            "numbers with float() and its arrays with tolist(), and write with yaml.safe_dump");
  }
  std::istringstream stream(text);
  TreeBuilder builder(source.string());
  try {
    for (YAML::Parser parser(stream); parser.HandleNextDocument(builder);) {
    }
  } catch (const YAML::Exception& failure) {
    const bool has_tabs = text.find("\n\t") != std::string::npos;
    fail_at(source.string(), std::max(failure.mark.line, 0) + 1,
            fmt::format("this is not YAML: {}{}", cite(failure.msg),
                        has_tabs ? "; indent with spaces, not tabs" : ""));
  }
  if (!builder.root()) fail_at(source.string(), 1, "the file is empty");
  return {builder.root(), std::make_shared<Path>(source), ""};
}

bool Yaml::is_map() const { return node_->kind == Node::Kind::map; }
bool Yaml::is_list() const { return node_->kind == Node::Kind::list; }
bool Yaml::is_null() const { return node_->kind == Node::Kind::empty; }
bool Yaml::is_empty() const { return node_->kind != Node::Kind::scalar && node_->values.empty(); }
bool Yaml::is_number() const { return parse_number(node_->text).has_value(); }

void Yaml::fail(std::string_view cause) const {
  fail_at(source_->string(), node_->line,
          fmt::format("{} {}", name_.empty() ? "the file" : name_, cause));
}

void Yaml::require_map() const {
  if (!is_map()) fail("must be a set of 'key: value' entries");
}

Yaml Yaml::child(std::size_t index) const {
  if (is_list()) return {node_->values[index], source_, fmt::format("{}[{}]", name_, index + 1)};
  const Node& key = *node_->keys[index];
  std::shared_ptr<const Node> value = node_->values[index];
  if (value->kind == Node::Kind::empty) {
    value = std::make_shared<Node>(Node{Node::Kind::empty, key.line});
  }
  const std::string cited = cite(key.text);
  return {value, source_, (name_.empty() ? "" : name_ + ".") + cited.substr(1, cited.size() - 2)};
}

void Yaml::allow(const std::vector<std::string>& keys) const {
  require_map();
  for (const auto& key : node_->keys) {
    if (std::find(keys.begin(), keys.end(), key->text) != keys.end()) continue;
    fail_at(source_->string(), key->line,
            fmt::format("unknown key {}{}{}", cite(key->text), name_.empty() ? "" : " in " + name_,
                        suggest(key->text, keys)));
  }
}

bool Yaml::has(std::string_view key) const {
  return std::any_of(node_->keys.begin(), node_->keys.end(),
                     [&](const auto& own) { return own->text == key; });
}

Yaml Yaml::operator[](std::string_view key) const {
  require_map();
  for (std::size_t i = 0; i < node_->keys.size(); ++i) {
    if (node_->keys[i]->text == key) return child(i);
  }
  fail(fmt::format("lacks the key '{}'", key));
}

std::string Yaml::one_of(const std::vector<std::string>& keys) const {
  require_map();
  std::vector<std::string> found;
  std::copy_if(keys.begin(), keys.end(), std::back_inserter(found),
               [&](const auto& key) { return has(key); });
  if (found.size() != 1) fail(fmt::format("needs exactly one of the keys {}", join(keys)));
  return found[0];
}

std::vector<std::pair<std::string, Yaml>> Yaml::entries() const {
  require_map();
  std::vector<std::pair<std::string, Yaml>> all;
  for (std::size_t i = 0; i < node_->keys.size(); ++i) {
    all.emplace_back(node_->keys[i]->text, child(i));
  }
  return all;
}

std::vector<Yaml> Yaml::items() const {
  if (!is_list() || node_->values.empty()) fail("must be a list of one or more items");
  std::vector<Yaml> all;
  for (std::size_t i = 0; i < node_->values.size(); ++i) all.push_back(child(i));
  return all;
}

std::string Yaml::text() const {
  if (node_->kind == Node::Kind::empty) fail("has no value");
  if (node_->kind != Node::Kind::scalar) fail("must be a single value");
  return node_->text;
}

std::string Yaml::dump() const { return dump_of(*node_); }

Path Yaml::path() const { return source_->parent_path() / text(); }

bool Yaml::flag() const { return choice({"false", "true", "no", "yes"}) % 2 == 1; }

std::size_t Yaml::choice(const std::vector<std::string>& choices) const {
  auto found = std::ranges::find(choices, text());
  if (found == choices.end()) found = std::ranges::find(choices, lower(text()));
  if (found == choices.end()) {
    fail(fmt::format("cannot be {}{}", cite(text()), suggest(text(), choices)));
  }
  return found - choices.begin();
}

double Yaml::number(const Range& range) const {
  const std::string written = text();
  const std::optional<double> value = parse_number(written);
  if (!value || written.find(',') != std::string::npos) {
    fail(fmt::format("is {}, but must be a plain number{}", cite(written),
                     value                ? " with a decimal point"
                     : range.unit.empty() ? ""
                                          : fmt::format(", in {}", range.unit)));
  }
  if (!range.contains(*value)) {
    const bool is_in_mm = range.unit == "m" && range.contains(*value / 1000);
    fail(range.complaint(*value) + (is_in_mm ? ". Sizes are in m, and not in mm" : ""));
  }
  return *value;
}

std::vector<double> Yaml::numbers(const Range& range) const {
  std::vector<double> all;
  for (const Yaml& item : items()) all.push_back(item.number(range));
  return all;
}

std::size_t Yaml::count(std::size_t least, std::size_t most) const {
  const double value = number({static_cast<double>(least), static_cast<double>(most)});
  if (value != std::floor(value)) fail(fmt::format("is {}, but must be a whole number", value));
  return static_cast<std::size_t>(value);
}

double Yaml::number(std::string_view key, const Range& range, double otherwise) const {
  return has(key) ? (*this)[key].number(range) : otherwise;
}

std::size_t Yaml::count(std::string_view key, std::size_t least, std::size_t most,
                        std::size_t otherwise) const {
  return has(key) ? (*this)[key].count(least, most) : otherwise;
}

}  // namespace rohf
