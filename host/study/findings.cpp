#include "host/study/findings.hpp"

#include <map>
#include <numeric>

namespace rohf::study {
namespace {

/// A warning without its numbers and the names that it quotes, up to where those tend to differ.
std::string kind_of(std::string_view warning) {
  constexpr std::size_t telling_words = 6;
  std::string kind;
  std::size_t words = 0;
  for (std::size_t first = 0, end = 0; first < warning.size() && words < telling_words;
       first = end + 1) {
    end = std::min(warning.find(' ', first), warning.size());
    const std::string_view word = warning.substr(first, end - first);
    if (word.size() < 3 || std::ranges::any_of(word, is_digit) || word[0] == '\'') continue;
    kind += word;
    ++words;
  }
  return kind;
}

/// About their mean, and the same for values that are equal.
std::vector<double> ranks_of(const std::vector<double>& values) {
  std::vector<double> sorted = values;
  std::ranges::sort(sorted);
  std::vector<double> ranks;
  for (const double value : values) {
    const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), value);
    ranks.push_back(static_cast<double>((first - sorted.begin()) - (sorted.end() - end)));
  }
  return ranks;
}

}  // namespace

double Findings::Spread::percentile(double share) const {
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   place - static_cast<double>(below));
}

std::size_t Findings::count(Outcome::Status status) const {
  return std::ranges::count(outcomes_, status, &Outcome::status);
}

bool Findings::is_worse(std::size_t a, std::size_t b, std::size_t figure) const {
  const auto standing = [&](std::size_t member) {
    if (std::isnan(value(member, figure))) return 0;
    return outcomes_[member].status == Outcome::Status::burns ? 2 : 1;
  };
  if (standing(a) != standing(b)) return standing(a) > standing(b);
  return figures()[figure].is_worse(value(a, figure), value(b, figure));
}

std::optional<Findings::Spread> Findings::spread(std::size_t figure) const {
  Spread spread{{}, 0};
  for (std::size_t member = 0; member < outcomes_.size(); ++member) {
    if (!std::isnan(value(member, figure))) spread.sorted.push_back(value(member, figure));
    if (is_worse(member, spread.worst, figure)) spread.worst = member;
  }
  std::ranges::sort(spread.sorted);
  return spread.sorted.empty() ? std::nullopt : std::optional(spread);
}

std::vector<Findings::Verdict> Findings::verdicts() const {
  std::vector<Verdict> verdicts;
  for (const Limit& limit : plan_->limits) {
    Verdict& verdict = verdicts.emplace_back(Verdict{limit, {}});
    for (std::size_t member = 0; member < outcomes_.size(); ++member) {
      const double own = value(member, limit.figure);
      if (outcomes_[member].status == Outcome::Status::burns ||
          figures()[limit.figure].is_worse(own, limit.value)) {
        verdict.breaking.push_back(member);
      } else if (std::isnan(own)) {
        ++verdict.unknown;
      }
    }
  }
  return verdicts;
}

std::vector<Findings::WarningKind> Findings::warnings() const {
  std::vector<WarningKind> kinds;
  std::map<std::string, std::size_t> places;
  for (const Outcome& outcome : outcomes_) {
    const auto number = static_cast<std::int64_t>(outcome.member + 1);
    for (const std::string& warning : outcome.warnings) {
      const auto [place, is_new] = places.try_emplace(kind_of(warning), kinds.size());
      if (is_new) kinds.push_back({warning, {}});
      std::vector<std::int64_t>& members = kinds[place->second].members;
      if (members.empty() || members.back() != number) members.push_back(number);
    }
  }
  return kinds;
}

double Findings::rank_correlation(std::size_t path, std::size_t figure) const {
  std::vector<double> keys, values;
  for (std::size_t member = 0; member < outcomes_.size(); ++member) {
    const std::optional<double> key = parse_number(plan_->members[member].values[path]);
    if (!key || std::isnan(value(member, figure))) continue;
    keys.push_back(*key);
    values.push_back(value(member, figure));
  }
  const std::vector<double> a = ranks_of(keys), b = ranks_of(values);
  const auto product = [](const auto& x, const auto& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  };
  const double scale = std::sqrt(product(a, a) * product(b, b));
  return scale > 0 ? product(a, b) / scale : NAN;
}

std::vector<std::string> Findings::headlines() const {
  std::vector<std::string> lines;
  for (const Verdict& verdict : verdicts()) {
    const Figure& figure = figures()[verdict.limit.figure];
    std::string& line = lines.emplace_back(fmt::format(
        "The limit of {} on the {} ", figure.with_unit(verdict.limit.value), figure.words));
    line += verdict.holds() ? "holds."
            : verdict.breaking.empty()
                ? fmt::format("cannot be checked in {} members.", verdict.unknown)
                : fmt::format("is broken by {} of {} members.", verdict.breaking.size(),
                              outcomes_.size());
    if (const std::optional<Spread> all = spread(verdict.limit.figure)) {
      line +=
          fmt::format(" The worst is member {}, {}.", all->worst + 1,
                      outcomes_[all->worst].status == Outcome::Status::burns
                          ? "which burns"
                          : "with " + figure.with_unit(value(all->worst, verdict.limit.figure)));
    }
  }
  if (const std::size_t burnt = count(Outcome::Status::burns); burnt > 0)
    lines.push_back(fmt::format("The coil burns in {} of {} members.", burnt, outcomes_.size()));
  if (const std::size_t failed = count(Outcome::Status::failed); failed > 0)
    lines.push_back(fmt::format("{} of {} members could not be run, and may be the worst.", failed,
                                outcomes_.size()));
  return lines;
}

bool Findings::passes() const {
  return count(Outcome::Status::failed) == 0 && std::ranges::all_of(verdicts(), &Verdict::holds);
}

}  // namespace rohf::study
