#include <map>
#include <numeric>

#include "host/study/findings.hpp"
#include "host/write/chart.hpp"
#include "host/write/loss_picture.hpp"
#include "host/write/page.hpp"

namespace rohf::study {
namespace {

using Rows = std::vector<std::vector<std::string>>;

std::string label_of(const Figure& figure) {
  return figure.unit.empty() ? figure.words : fmt::format("{} ({})", figure.words, figure.unit);
}

/// Those that the charts show: the hot spot and a voltage, or else the loss, and any with a limit.
std::vector<std::size_t> main_figures(const Findings& findings) {
  std::vector<std::size_t> chosen;
  const auto add = [&](std::size_t figure) {
    if (findings.spread(figure) && std::ranges::count(chosen, figure) == 0)
      chosen.push_back(figure);
  };
  add(figure_index("hottest"));
  add(figure_index(findings.spread(figure_index("voltage_to_ground")) ? "voltage_to_ground"
                                                                      : "peak_voltage"));
  if (chosen.size() < 2) add(figure_index("total"));
  for (const Limit& limit : findings.plan().limits) add(limit.figure);
  return chosen;
}

std::string member_in_words(const Plan& plan, std::size_t index) {
  const Member& member = plan.members[index];
  std::vector<std::string> words;
  for (std::size_t path = 0; path < plan.paths.size(); ++path) {
    const std::optional<double> number = parse_number(member.values[path]);
    words.push_back(plan.paths[path] + " = " +
                    (number ? fmt::format("{:.5g}", *number) : member.values[path]));
  }
  if (!member.variant.empty()) words.push_back(member.variant);
  if (!member.failed.empty())
    words.push_back(member.failed == "none" ? "nothing fails" : member.failed + " fails");
  if (member.spot) words.push_back(fmt::format("spot in conductor {}", *member.spot));
  return fmt::format("member {}{}{}", index + 1, words.empty() ? "" : ": ", join(words));
}

std::string shown_value(const Findings& findings, std::size_t member, std::size_t figure) {
  const double value = findings.value(member, figure);
  if (findings.outcomes()[member].status == Outcome::Status::burns) return "burns";
  return std::isnan(value) ? "none" : figures()[figure].with_unit(value);
}

std::string limits_and_figures(const Findings& findings) {
  const Plan& plan = findings.plan();
  std::string html;
  const std::vector<Findings::Verdict> verdicts = findings.verdicts();
  const std::vector<std::string> lines = findings.headlines();
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto spread =
        i < verdicts.size() ? findings.spread(verdicts[i].limit.figure) : std::nullopt;
    html +=
        fmt::format("<p class=\"verdict {}\"><b>{}</b><br>{}</p>\n",
                    i < verdicts.size() && verdicts[i].holds() ? "holds" : "broken",
                    escaped(lines[i]), spread ? escaped(member_in_words(plan, spread->worst)) : "");
  }
  if (verdicts.empty()) html += html_paragraph("The study has no limits.", "aside");
  Rows rows{{fmt::format("over {} members", plan.members.size()), "least", "median", "most",
             "the worst is"}};
  for (std::size_t f = 0; f < figures().size(); ++f) {
    const Figure& figure = figures()[f];
    if (const auto spread = findings.spread(f)) {
      rows.push_back({figure.words, figure.with_unit(spread->percentile(0)),
                      figure.with_unit(spread->percentile(0.5)),
                      figure.with_unit(spread->percentile(1)),
                      member_in_words(plan, spread->worst)});
    }
  }
  html += html_table(rows, "words");
  for (const auto& [example, members] : findings.warnings()) {
    html += html_paragraph(fmt::format("In {} of the members, as in member {}: {}", members.size(),
                                       members[0], example),
                           "warning");
  }
  return html;
}

/// A row for each name that members share, with the worst of those, the worst first.
std::string ranking(const Findings& findings, const std::string& title,
                    const std::function<std::string(const Member&)>& name_of) {
  constexpr std::size_t most_rows = 40;
  const std::vector<std::size_t> shown = main_figures(findings);
  std::map<std::string, std::vector<std::size_t>> worst;  // by name, a member for each figure
  for (std::size_t m = 0; m < findings.outcomes().size(); ++m) {
    std::vector<std::size_t>& own =
        worst.try_emplace(name_of(findings.plan().members[m]), shown.size(), m).first->second;
    for (std::size_t i = 0; i < shown.size(); ++i) {
      if (findings.is_worse(m, own[i], shown[i])) own[i] = m;
    }
  }
  if (worst.size() < 2) return "";
  std::vector<std::pair<std::string, std::vector<std::size_t>>> ranked(worst.begin(), worst.end());
  std::ranges::stable_sort(ranked, [&](const auto& a, const auto& b) {
    return findings.is_worse(a.second[0], b.second[0], shown[0]);
  });
  ranked.resize(std::min(ranked.size(), most_rows));
  Rows rows{{title}};
  for (const std::size_t figure : shown)
    rows[0].insert(rows[0].end(), {"worst " + figures()[figure].words, "member"});
  for (const auto& [name, members] : ranked) {
    rows.push_back({name});
    for (std::size_t i = 0; i < shown.size(); ++i)
      rows.back().insert(rows.back().end(), {shown_value(findings, members[i], shown[i]),
                                             std::to_string(members[i] + 1)});
  }
  return html_table(rows, "words");
}

void add_limit(const Findings& findings, std::size_t figure, Chart& chart) {
  for (const Limit& limit : findings.plan().limits) {
    if (limit.figure != figure || chart.curves[0].x.empty()) continue;
    const auto [low, high] = std::ranges::minmax(chart.curves[0].x);
    chart.curves.push_back(
        {"limit", {low, high}, {limit.value, limit.value}, Curve::Style::dashed, 1});
  }
}

std::string against_keys(const Findings& findings) {
  const Plan& plan = findings.plan();
  std::string charts, tables;
  for (std::size_t path = 0; path < plan.paths.size(); ++path) {
    const auto is_number = [&](const Member& member) {
      return parse_number(member.values[path]).has_value();
    };
    if (!std::ranges::all_of(plan.members, is_number)) {
      tables += ranking(findings, plan.paths[path],
                        [&](const Member& member) { return member.values[path]; });
      continue;
    }
    for (const std::size_t figure : main_figures(findings)) {
      Chart chart{"",
                  plan.paths[path],
                  label_of(figures()[figure]),
                  {{"a member", {}, {}, Curve::Style::dots}}};
      for (std::size_t m = 0; m < plan.members.size(); ++m) {
        if (std::isnan(findings.value(m, figure))) continue;
        chart.curves[0].x.push_back(parse_number(plan.members[m].values[path]).value_or(0));
        chart.curves[0].y.push_back(findings.value(m, figure));
      }
      add_limit(findings, figure, chart);
      charts += to_svg(chart);
    }
  }
  return (charts.empty() ? "" : html_charts(charts)) + tables +
         ranking(findings, "variant", [](const Member& member) { return member.variant; });
}

std::string spots_on_section(const Findings& findings) {
  const Plan& plan = findings.plan();
  const std::size_t figure = main_figures(findings)[0];
  std::map<std::int64_t, double> worst;
  for (std::size_t m = 0; m < plan.members.size(); ++m) {
    const std::optional<std::int64_t>& spot = plan.members[m].spot;
    if (spot && !std::isnan(findings.value(m, figure)))
      worst[*spot] = std::max(worst[*spot], findings.value(m, figure));
  }
  if (worst.empty()) return "";
  return fmt::format("<div class=\"charts\"><div class=\"map\">{}</div>{}</div>\n",
                     conductor_picture(plan.base().coil, worst, label_of(figures()[figure])),
                     ranking(findings, "conductor", [](const Member& member) {
                       return std::to_string(member.spot.value_or(0));
                     }));
}

/// Of one of the outcomes' curves. A member that has ended keeps its last value.
std::string envelope(const Findings& findings, std::size_t column, const char* title,
                     const char* label) {
  std::vector<const Waveform*> all;
  for (const Outcome& outcome : findings.outcomes()) {
    if (!outcome.curves.times.empty()) all.push_back(&outcome.curves);
  }
  const std::vector<double>& times =
      std::ranges::max(all, {}, [](const Waveform* own) { return own->times.back(); })->times;
  const std::size_t worst =
      findings.spread(main_figures(findings)[0]).value_or(Findings::Spread()).worst;
  Chart chart{title,
              "time (s)",
              label,
              {{"highest", times, {}, Curve::Style::solid, 7},
               {"lowest", times, {}, Curve::Style::solid, 7},
               {"median", times, {}, Curve::Style::solid, 0},
               {fmt::format("member {}", worst + 1), times, {}, Curve::Style::dashed, 1}}};
  chart.fills_first_two = true;
  for (const double time : times) {
    Findings::Spread now{};
    for (const Waveform* own : all) now.sorted.push_back(own->at(time, column));
    std::ranges::sort(now.sorted);
    auto curve = chart.curves.begin();
    for (const double value : {now.sorted.back(), now.sorted.front(), now.percentile(0.5),
                               findings.outcomes()[worst].curves.at(time, column)})
      (curve++)->y.push_back(value);
  }
  return to_svg(chart);
}

std::string sample_spread(const Findings& findings) {
  const Plan& plan = findings.plan();
  if (plan.paths.size() == plan.varied_paths) return "";
  std::string charts;
  Rows rows{{"rank correlation with"}};
  for (const std::string& path : std::span(plan.paths).subspan(plan.varied_paths))
    rows.push_back({path});
  for (const std::size_t figure : main_figures(findings)) {
    Curve curve{"", findings.spread(figure).value_or(Findings::Spread()).sorted, {}};
    for (std::size_t i = 1; i <= curve.x.size(); ++i)
      curve.y.push_back(100 * static_cast<double>(i) / static_cast<double>(curve.x.size()));
    charts += to_svg({"", label_of(figures()[figure]), "members below (%)", {curve}});
    rows[0].push_back(figures()[figure].words);
    for (std::size_t row = 1; row < rows.size(); ++row) {
      const double correlation = findings.rank_correlation(plan.varied_paths + row - 1, figure);
      rows[row].push_back(std::isnan(correlation) ? "none" : fmt::format("{:+.2f}", correlation));
    }
  }
  return html_charts(charts) + html_table(rows, "words") +
         html_paragraph(
             "Near +1 a key alone raises the figure, and near -1 it alone lowers it. Near 0, "
             "others matter more.",
             "aside");
}

}  // namespace

std::string study_card(const Findings& findings) { return html_card(limits_and_figures(findings)); }

std::string study_page(const Findings& findings) {
  const Plan& plan = findings.plan();
  std::string body = limits_and_figures(findings);
  const auto add = [&](const char* title, const std::string& html) {
    if (!html.empty()) body += fmt::format("<h2>{}</h2>\n{}", title, html);
  };
  if (!main_figures(findings).empty()) {
    add("Against what was varied", against_keys(findings));
    add("The failures, ranked",
        ranking(findings, "what fails", [](const Member& member) { return member.failed; }));
    add("Where the quench starts", spots_on_section(findings));
    add("The members' curves",
        html_charts(envelope(findings, 0, "Current", "current (A)") +
                    (findings.spread(figure_index("hottest"))
                         ? envelope(findings, 1, "Hot spot", "temperature (K)")
                         : "")));
    add("The sample", sample_spread(findings));
  }
  body += html_paragraph(
      "members.csv has every member, and `rohf study --member N` gives one its own report.",
      "aside");
  const Yaml& keys = plan.keys();
  return html_page(keys.has("name") ? keys["name"].text() : "Study of " + plan.base().title(),
                   body);
}

}  // namespace rohf::study
