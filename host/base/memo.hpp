#pragma once

#include <algorithm>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

namespace rohf {

/// The last few answers to a costly question, by all the numbers that each depends on. Threads may
/// share it.
template <class Answer>
class Memo {
public:
  template <class Compute>
  Answer answer(std::vector<double> question, const Compute& compute) {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(entries_, question, &Entry::question);
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
    } else {
      entries_.push_front({std::move(question), compute()});
      if (entries_.size() > most) entries_.pop_back();
    }
    return entries_.front().answer;
  }

private:
  struct Entry {
    std::vector<double> question;
    Answer answer;
  };
  /// One case asks up to four: whole and in sections, with a yoke and without.
  static constexpr std::size_t most = 8;

  std::mutex mutex_;
  std::list<Entry> entries_;  ///< the latest first
};

}  // namespace rohf
