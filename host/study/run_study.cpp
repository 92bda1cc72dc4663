#include "host/study/run_study.hpp"

#include <numeric>

#include "host/base/parallel.hpp"
#include "host/study/crew.hpp"
#include "host/study/journal.hpp"
#include "kernels/device.hpp"

namespace rohf::study {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// How a rank runs members.
struct Capacity {
  Options engine;
  std::size_t at_once = 1;
  std::size_t in_all = 1;  ///< on all ranks together; only rank 0 knows
};

/// Checks this rank's share of the members, and returns the most memory that one of them takes.
double check_members(const Plan& plan, const Options& engine, const RunOptions& options,
                     const Ranks& ranks) {
  constexpr std::size_t batch = 64;  // between two looks for a signal
  std::vector<double> bytes(batch);
  for (std::size_t first = batch * ranks.rank(); first < plan.members.size();
       first += batch * ranks.size()) {
    if (options.interrupted()) throw Error("stopped while the members were being checked");
    for_each_in_parallel(
        std::min(batch, plan.members.size() - first), engine.threads, [&](std::size_t i) {
          bytes[i] = std::max(bytes[i], bytes_needed(*plan.read(first + i), engine));
        });
  }
  return std::ranges::max(bytes);
}

Capacity find_capacity(const Plan& plan, const RunOptions& options, const Ranks& ranks) {
  // One magnet fills a fifth of a large GPU at best, and each waits for its host half of the time.
  constexpr std::size_t on_a_gpu = 16;
  Capacity capacity;
  ranks.together([&] {
    const Options engine = capacity.engine = options_of_rank(options.engine, ranks);
    const double bytes =
        std::max(check_members(plan, engine, options, ranks), bytes_needed(plan.base(), engine));
    const bool is_gpu = engine.backend == Backend::cuda;
    const double room =
        is_gpu ? kernels::cuda::available_bytes(engine.device) : kernels::cpu::available_bytes();
    // Its results take about as much again.
    const auto fitting = static_cast<std::size_t>(room / (2 * bytes * ranks.local_size()));
    capacity.at_once = std::clamp<std::size_t>(
        std::min(fitting, (plan.members.size() + ranks.size() - 1) / ranks.size()), 1,
        is_gpu ? on_a_gpu : engine.threads);
  });
  capacity.in_all = 0;
  for (const std::string& own : ranks.gather(std::to_string(capacity.at_once)))
    capacity.in_all += std::stoul(own);
  return capacity;
}

// A rank asks rank 0 for a member by sending it an outcome, or nothing at first. The answer is a
// member's index, or nothing if there are no more.
constexpr std::string_view stop_word = "stop";

void follow(Crew& crew, std::size_t seats, const RunOptions& options, const Ranks& ranks) {
  for (std::size_t seat = 0; seat < seats; ++seat) ranks.send(0, "");
  for (std::size_t running = 0; seats > 0;) {
    for (const Outcome& outcome : crew.finished()) {
      if (running == 0) break;  // it has been given up
      ranks.send(0, outcome.line());
      --running;
    }
    for (; options.interrupted() && running > 0; --running) ranks.send(0, std::string(stop_word));
    while (const auto answer = ranks.receive()) {
      if (answer->second.empty()) {
        --seats;
      } else if (options.interrupted()) {
        ranks.send(0, std::string(stop_word));
      } else {
        crew.start(std::stoul(answer->second));
        ++running;
      }
    }
  }
}

/// Hands out the members that are `left`, until all have finished or a rank is interrupted.
void lead(Crew& crew, const Capacity& capacity, std::deque<std::size_t> left,
          const std::function<void(Outcome)>& take, const RunOptions& options, const Ranks& ranks) {
  bool stops = false;
  const auto next = [&] {
    const std::size_t member = left.front();
    left.pop_front();
    return member;
  };
  std::size_t running = 0;
  for (std::size_t seats = capacity.in_all - capacity.at_once;
       seats > 0 || (!stops && running + left.size() > 0);) {
    for (; !stops && !left.empty() && running < capacity.at_once; ++running) crew.start(next());
    for (Outcome& outcome : crew.finished()) {
      take(std::move(outcome));
      --running;
    }
    stops = stops || options.interrupted();
    while (const auto request = ranks.receive()) {
      if (std::optional<Outcome> outcome = Outcome::of_line(request->second))
        take(std::move(*outcome));
      stops = stops || request->second == stop_word;
      const bool is_over = stops || left.empty();
      ranks.send(request->first, is_over ? "" : std::to_string(next()));
      if (is_over) --seats;
    }
  }
}

}  // namespace

std::optional<Findings> run_members(const std::shared_ptr<const Plan>& plan,
                                    const RunOptions& options, const Ranks& ranks) {
  const Capacity capacity = find_capacity(*plan, options, ranks);
  const std::size_t count = plan->members.size();
  std::optional<FolderLock> lock;
  std::optional<Journal> journal;
  std::vector<Outcome> outcomes(ranks.leads() ? count : 0);
  std::deque<std::size_t> left;
  ranks.on_leader([&] {
    if (!options.folder.empty()) {
      lock.emplace(options.folder);
      require_room(*plan, options.folder);
      journal.emplace(options.folder,
                      plan->fingerprint() + " " + std::string(name(capacity.engine.precision)),
                      options.resume);
      for (const Outcome& outcome : journal->earlier()) outcomes.at(outcome.member) = outcome;
    }
    for (std::size_t member = 0; member < count; ++member) {
      if (outcomes[member].figures.empty()) left.push_back(member);
    }
    options.note(fmt::format("{} members, {} at a time, on {}.", count, capacity.in_all,
                             name(capacity.engine.backend)));
    if (options.resume)
      options.note(fmt::format("Resuming with {} of them finished.", count - left.size()));
  });

  const Clock::time_point start = Clock::now();
  std::size_t done = count - left.size();
  const std::size_t earlier = done;
  {
    Crew crew(*plan, capacity.engine, capacity.at_once);
    if (ranks.leads()) options.progress(done, count);
    const auto take = [&](Outcome outcome) {
      if (journal) journal->add(outcome);
      outcomes[outcome.member] = std::move(outcome);
      options.progress(++done, count);
    };
    ranks.leads() ? lead(crew, capacity, left, take, options, ranks)
                  : follow(crew, capacity.at_once, options, ranks);
  }
  std::optional<Findings> findings;
  ranks.on_leader([&] {
    if (done < count)
      throw Error(fmt::format("stopped after {} of {} members{}", done, count,
                              journal ? "; --resume goes on from there" : ""));
    findings.emplace(
        plan, std::move(outcomes),
        Findings::Effort{capacity.engine, ranks.size(), seconds_since(start), count - earlier});
    if (!journal) return;
    write_files(*findings, options.folder);
    journal->remove();
  });
  return findings;
}

std::string describe_study(const Plan& plan, const RunOptions& options, const Ranks& ranks) {
  constexpr double longest = 8;  // s
  const Capacity capacity = find_capacity(plan, options, ranks);
  if (!ranks.leads()) return "";
  RunOptions how{capacity.engine};
  how.engine.threads = std::max(1, how.engine.threads / static_cast<int>(capacity.at_once));
  const Clock::time_point start = Clock::now();
  double reached = 1;
  how.progress = [&](std::size_t done, std::size_t steps) {
    reached = static_cast<double>(std::max<std::size_t>(done, 1)) /
              static_cast<double>(std::max<std::size_t>(steps, 1));
  };
  how.interrupted = [&] { return seconds_since(start) > longest; };
  const bool is_whole = run_member(
                            0, [&] { return plan.read(0); }, how)
                            .has_value();
  const double each = seconds_since(start) / (is_whole ? 1 : reached);
  const std::size_t rounds = (plan.members.size() + capacity.in_all - 1) / capacity.in_all;
  const double all = each * static_cast<double>(rounds);
  return fmt::format(
      "members: {}, all checked\nat a time: {}, on {}\ntime: about {}, if all take the first one's "
      "{:.2g} s\n",
      plan.members.size(), capacity.in_all, name(capacity.engine.backend),
      all < 100    ? fmt::format("{:.2g} s", all)
      : all < 6000 ? fmt::format("{:.0f} min", all / 60)
                   : fmt::format("{:.1f} h", all / 3600),
      each);
}

}  // namespace rohf::study
