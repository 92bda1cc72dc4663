#pragma once

/// A study: one case, and the changes that make each of its members.

#include <mutex>

#include "host/solve/values.hpp"
#include "host/study/figures.hpp"

namespace rohf::study {

struct Member {
  std::vector<Change> changes;      ///< in order
  std::vector<std::string> values;  ///< of each of Plan::paths
  std::string variant{}, failed{};
  std::optional<std::int64_t> spot{};  ///< a conductor

  /// Its changes, as one would give them to `--set`.
  [[nodiscard]] std::string described() const;
};

struct Limit {
  std::size_t figure;  ///< an index into figures()
  double value;
};

class Plan {
public:
  /// Reads a study's keys. `given` takes the place of its `case`.
  explicit Plan(const Yaml& yaml, std::optional<Case> given = {});

  /// Reads and checks a member's case, by its index. Threads may call this side by side.
  [[nodiscard]] std::shared_ptr<const RunPlan> read(std::size_t member) const;
  /// Tells this study from any other, with the files that its case holds.
  [[nodiscard]] std::string fingerprint() const;

  [[nodiscard]] const RunPlan& base() const { return *base_; }
  [[nodiscard]] const Yaml& keys() const { return yaml_; }
  /// The files that no output may replace.
  [[nodiscard]] Notes inputs() const;

  std::vector<std::string> paths;  ///< those of `vary`, and then those of the sample
  std::size_t varied_paths = 0;    ///< how many are of `vary`
  std::vector<Member> members;
  std::vector<Limit> limits;

private:
  [[nodiscard]] RunPlan read_case(const Yaml& keys) const;
  void add_varied(const Yaml& yaml);
  void add_variants(const Yaml& yaml);
  void add_failures(const Yaml& yaml);
  void add_spots(const Yaml& yaml);
  void add_sample(const Yaml& yaml);
  /// Puts `each(member)` in place of each member.
  void multiply(const Yaml& cause, const std::function<std::vector<Member>(const Member&)>& each);
  static void require_size(const Yaml& cause, double count);
  void require_figures(const RunPlan& run) const;

  Yaml yaml_, case_;
  std::shared_ptr<PairSums> pair_sums_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Holdings> holdings_;  ///< of all members that have been read
  std::shared_ptr<const Holdings> base_holdings_;
  std::shared_ptr<const RunPlan> base_;
};

}  // namespace rohf::study
