#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rohf {

/// The processes that share a run; this base class is one process alone. Every rank must make the
/// same calls in the same order, so whatever may throw goes inside `together`.
class Ranks {
public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }
  /// Among the ranks on this machine.
  [[nodiscard]] virtual int local_rank() const { return 0; }
  [[nodiscard]] virtual int local_size() const { return 1; }
  /// Rank 0 gets every rank's bytes, and the others nothing.
  [[nodiscard]] virtual std::vector<std::string> gather(std::string bytes) const;
  /// Every rank gets rank 0's bytes.
  [[nodiscard]] virtual std::string broadcast(std::string bytes) const { return bytes; }

  /// These two are between a pair of ranks. The second does not wait: it gives a message that has
  /// come, if any, with its sender.
  virtual void send(int /*rank*/, const std::string& /*bytes*/) const {}
  [[nodiscard]] virtual std::optional<std::pair<int, std::string>> receive() const { return {}; }
  /// For a rank that has failed: whether all the others have too, within a few seconds.
  [[nodiscard]] virtual bool all_failed() const { return true; }
  /// Ends every rank.
  virtual void abort(int /*status*/) const {}

  [[nodiscard]] bool leads() const { return rank() == 0; }
  /// Runs an action on each rank. If any fails, all throw the first such rank's error.
  void together(const std::function<void()>& action) const;
  /// The same, for an action of rank 0 alone.
  void on_leader(const std::function<void()>& action) const;
  [[nodiscard]] bool any(bool flag) const;

private:
  /// The first rank's message that is not empty.
  [[nodiscard]] std::string first_of(std::string message) const;
};

template <class T>
std::string to_bytes(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

template <class T>
std::vector<T> from_bytes(const std::string& bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), bytes.data(), bytes.size());
  return values;
}

}  // namespace rohf
