#include "host/study/journal.hpp"

#include "host/formats/output_file.hpp"

namespace rohf::study {

Journal::Journal(const Path& folder, const std::string& fingerprint, bool resumes)
    : path_(folder / file_name) {
  std::string text = "rohf study 1 " + fingerprint;
  if (std::ifstream before(path_); before) {
    std::string line;
    std::getline(before, line);
    const bool is_same = line == text;
    // A kill may have cut the last line short. A member that failed gets another try.
    while (std::getline(before, line)) {
      if (!resumes || !is_same) {
        throw InputError(
            fmt::format("{} holds the finished members of {}", path_.string(),
                        is_same ? "an unfinished study: add --resume to go on with it, or remove it"
                                : "another study, case or precision: remove it to start again"));
      }
      const std::optional<Outcome> outcome = Outcome::of_line(line);
      if (!outcome || outcome->status == Outcome::Status::failed) continue;
      earlier_.push_back(*outcome);
      text += "\n" + line;
    }
  }
  Staging::remove_leftover(path_);
  Staging staging;
  staging.add(path_, text + "\n");
  staging.publish();
  file_.open(path_, std::ios::app);
}

void Journal::add(const Outcome& outcome) {
  if (!(file_ << outcome.line() << '\n' << std::flush))
    throw Error(fmt::format("cannot write {}: is the disk full?", path_.string()));
}

void Journal::remove() {
  file_.close();
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
}

}  // namespace rohf::study
