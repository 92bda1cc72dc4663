#include "host/coil/biot_savart.hpp"
#include "host/formats/json.hpp"
#include "host/solve/run_case.hpp"
#include "host/solve/values.hpp"

namespace rohf {
namespace {

/// A case for a Magnet may lack that.
bool gives_currents(const Yaml& yaml) {
  if (!yaml.has("drive")) return false;
  const Yaml drive = yaml["drive"];
  return drive.has("discharge")
             ? drive["discharge"].has("current")
             : drive.has("current") || drive.has("circuits") || drive.has("history");
}

}  // namespace

Change::Change(std::string path, double value)
    : Change(std::move(path), fmt::format("{}", value)) {}

Yaml with_changes(Yaml yaml, std::span<const Change> changes) {
  for (const auto& [path, value] : changes) {
    if (trim(value).empty())
      throw InputError(fmt::format("the change of '{}' has no value; null removes a key", path));
    yaml = yaml.changed(path, Yaml::parse(value, "the value for " + path));
  }
  return yaml;
}

Reading Case::Parts::reading() const {
  Reading reading;
  reading.inherited = holdings;
  reading.holds_files = true;
  reading.pair_sums = pair_sums;
  return reading;
}

Case make_case(const Yaml& yaml, std::shared_ptr<const Holdings> inherited,
               std::shared_ptr<PairSums> pair_sums) {
  Case::Parts parts{yaml, std::move(inherited),
                    pair_sums ? std::move(pair_sums) : std::make_shared<PairSums>()};
  const Reading reading = parts.reading();
  if (gives_currents(yaml)) {
    parts.plan = std::make_shared<const RunPlan>(parse_case(yaml, yaml.source(), reading));
  } else {
    try {
      parse_case(yaml, yaml.source(), reading, AsMagnet{});
    } catch (const InputError&) {
      // It may yet do for a magnet that is told not to heat up.
      parse_case(yaml, yaml.source(), reading, AsMagnet{false});
    }
  }
  parts.holdings = reading.held;
  return Case(std::make_shared<const Case::Parts>(std::move(parts)));
}

Case Case::load(const Path& file) {
  return make_case(Yaml::read(file.empty() ? file : absolute(file)));
}

Case Case::parse(const std::string& text, const Path& folder) {
  const Yaml yaml = Yaml::parse(text, absolute(folder / "(case)").lexically_normal());
  return make_case(trim(text).find('\n') == std::string::npos ? yaml.without_lines() : yaml);
}

Case Case::changed(const std::vector<Change>& changes) const {
  return make_case(with_changes(parts_->yaml, changes), parts_->holdings, parts_->pair_sums);
}

std::string Case::json() const { return to_text(to_json(parts_->yaml)); }

Result Case::run(const Options& options, const std::function<bool()>& interrupted) const {
  const Yaml& yaml = parts_->yaml;
  // With no plan, the reader says what is missing.
  const auto plan =
      parts_->plan
          ? parts_->plan
          : std::make_shared<const RunPlan>(parse_case(yaml, yaml.source(), parts_->reading()));
  RunOptions how{{.backend = options.backend,
                  .precision = options.precision,
                  .threads = options.threads,
                  .device = options.device}};
  if (interrupted) how.interrupted = interrupted;
  const auto kept = std::make_shared<Result::Parts>(plan);
  run_alone(plan, how, [&](Driver& driver, Snapshots& snapshots, const RunFacts& facts) {
    kept->points = PointValues::of(driver, snapshots).in_memory(plan->coil.points(), kept->loss);
    if (auto results = gather_results(driver, kept->loss, facts))
      kept->results = std::make_unique<const Results>(std::move(*results));
  });
  if (const std::string failure = kept->results->failure(); !failure.empty())
    throw Stopped(failure, Result(kept));
  return Result(kept);
}

Magnet Case::magnet(const Options& options, std::optional<bool> heat) const {
  const Yaml& yaml = parts_->yaml;
  return magnet_at_rest(parse_case(yaml, yaml.source(), parts_->reading(), AsMagnet{heat}),
                        options);
}

}  // namespace rohf
