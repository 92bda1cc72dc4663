#pragma once

#include "host/formats/data_table.hpp"
#include "host/study/outcome.hpp"
#include "host/study/plan.hpp"

namespace rohf::study {

/// The outcomes of all of a study's members, and what they show together.
class Findings {
public:
  struct Effort {
    Options engine;
    int ranks;
    double seconds;
    std::size_t members;  ///< that ran in those
  };
  /// Of one figure, over the members that have it.
  struct Spread {
    std::vector<double> sorted;
    std::size_t worst;  ///< a member's index

    [[nodiscard]] double percentile(double share) const;
  };
  struct Verdict {
    Limit limit;
    std::vector<std::size_t> breaking;  ///< members that pass it, or burn
    std::size_t unknown = 0;            ///< how many others lack the figure

    [[nodiscard]] bool holds() const { return breaking.empty() && unknown == 0; }
  };
  /// Warnings that differ only in their numbers and names.
  struct WarningKind {
    std::string example;
    std::vector<std::int64_t> members;  ///< from 1
  };

  Findings(std::shared_ptr<const Plan> plan, std::vector<Outcome> outcomes, Effort effort)
      : plan_(std::move(plan)), outcomes_(std::move(outcomes)), effort_(effort) {}

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const std::vector<Outcome>& outcomes() const { return outcomes_; }
  [[nodiscard]] const Effort& effort() const { return effort_; }
  [[nodiscard]] double value(std::size_t member, std::size_t figure) const {
    return outcomes_[member].figures[figure];
  }
  [[nodiscard]] std::size_t count(Outcome::Status status) const;
  /// Whether one member is worse than another in a figure. A coil that burns is worse than any that
  /// does not, and a member that lacks the figure is better than all.
  [[nodiscard]] bool is_worse(std::size_t a, std::size_t b, std::size_t figure) const;
  /// None if no member has the figure.
  [[nodiscard]] std::optional<Spread> spread(std::size_t figure) const;
  [[nodiscard]] std::vector<Verdict> verdicts() const;
  [[nodiscard]] std::vector<WarningKind> warnings() const;
  /// Spearman's, of a figure with one of the plan's paths; NaN if either does not vary.
  [[nodiscard]] double rank_correlation(std::size_t path, std::size_t figure) const;

  /// Each limit and each member that could not be run, as sentences.
  [[nodiscard]] std::vector<std::string> headlines() const;
  /// Whether every member has run, and every limit holds.
  [[nodiscard]] bool passes() const;

private:
  std::shared_ptr<const Plan> plan_;
  std::vector<Outcome> outcomes_;
  Effort effort_;
};

/// members.csv, which refers to the findings; summary.json; and report.html, whole or its opening.
DataTable members_table(const Findings& findings);
std::string summary_json(const Findings& findings);
std::string study_page(const Findings& findings);
std::string study_card(const Findings& findings);

inline constexpr std::string_view members_file = "members.csv";

/// Refuses a folder in which a study's files would replace an input, or a run's.
void require_room(const Plan& plan, const Path& folder);
/// All three, or none.
void write_files(const Findings& findings, const Path& folder);

}  // namespace rohf::study
