#pragma once

#include <fstream>

#include "host/study/outcome.hpp"

namespace rohf::study {

/// A file that gets a line for each member as it finishes, so that no signal can lose one.
class Journal {
public:
  static constexpr std::string_view file_name = "members.partial";

  /// Reads what an earlier run of the same study has left in a folder. That is an error unless it
  /// `resumes`.
  Journal(const Path& folder, const std::string& fingerprint, bool resumes);

  /// Those of the earlier run that need not run again.
  [[nodiscard]] const std::vector<Outcome>& earlier() const { return earlier_; }
  void add(const Outcome& outcome);
  /// Once the results have been written.
  void remove();

private:
  Path path_;
  std::vector<Outcome> earlier_;
  std::ofstream file_;
};

}  // namespace rohf::study
