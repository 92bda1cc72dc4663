#pragma once

/// A case and its results as values. These are in rohf::rohf.

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rohf/error.hpp"
#include "rohf/magnet.hpp"

#pragma GCC visibility push(default)
namespace rohf {

/// A new value for one key of a case.
struct Change {
  /// The path is like "drive.discharge.heaters[2].voltage". Entries count from 1, and [*] is all of
  /// them. The value is YAML, such as "900" or "{resistance: 0.05}", and "null" removes the key.
  Change(std::string path, std::string value) : path(std::move(path)), value(std::move(value)) {}
  Change(std::string path, double value);

  std::string path, value;
};

/// One column of a table of results.
struct ResultColumn {
  std::string name;
  std::vector<double> numbers;     ///< NaN where the file has a blank
  std::vector<std::string> texts;  ///< in their place, for the blocks' names
  bool is_whole = false;           ///< whether the numbers count something
};

/// All that a run has computed, in memory. Copies share it, and it never changes.
class Result {
public:
  /// The text of summary.json.
  [[nodiscard]] std::string summary() const;
  /// The names of its CSV files, without their endings.
  [[nodiscard]] std::vector<std::string> tables() const;
  [[nodiscard]] std::vector<ResultColumn> table(const std::string& name) const;
  [[nodiscard]] std::vector<double> column(const std::string& table, const std::string& name) const;
  /// Its headline figures, warnings and curves, as HTML to put into a page.
  [[nodiscard]] std::string html() const;
  /// Writes what `rohf run` would: all of the files, or none.
  void write(const std::filesystem::path& folder) const;

  /// Not part of the API.
  struct [[gnu::visibility("hidden")]] Parts;
  [[gnu::visibility("hidden")]] explicit Result(std::shared_ptr<const Parts> parts)
      : parts_(std::move(parts)) {}
  [[nodiscard, gnu::visibility("hidden")]] const Parts& parts() const { return *parts_; }

private:
  std::shared_ptr<const Parts> parts_;
};

/// A run that could not reach its end, as when the coil burns.
class Stopped : public Error {
public:
  Stopped(const std::string& cause, Result result) : Error(cause), result_(std::move(result)) {}
  /// Until then.
  [[nodiscard]] const Result& result() const { return result_; }

private:
  Result result_;
};

/// A case that has been read and checked. It never changes, and threads may share it. It keeps the
/// files that it names, except for an HDF5 history, and so does not see later edits of them.
class Case {
public:
  [[nodiscard]] static Case load(const std::filesystem::path& file);
  /// From YAML or JSON, whose paths are relative to `folder`.
  [[nodiscard]] static Case parse(const std::string& text,
                                  const std::filesystem::path& folder = ".");

  /// Another case, with these changes made in order. It shares this one's fitted strands, fields
  /// and inductances, as far as those still hold.
  [[nodiscard]] Case changed(const std::vector<Change>& changes) const;
  /// Its keys and values.
  [[nodiscard]] std::string json() const;

  /// Of the options it takes the back end, the precision, the threads and the device. `interrupted`
  /// is asked about once a second, and true ends the run with an Error.
  [[nodiscard]] Result run(const Options& options = {},
                           const std::function<bool()>& interrupted = {}) const;
  /// What load_magnet() makes of a file.
  [[nodiscard]] Magnet magnet(const Options& options = {}, std::optional<bool> heat = {}) const;

  /// Not part of the API.
  struct [[gnu::visibility("hidden")]] Parts;
  [[gnu::visibility("hidden")]] explicit Case(std::shared_ptr<const Parts> parts)
      : parts_(std::move(parts)) {}
  [[nodiscard, gnu::visibility("hidden")]] const Parts& parts() const { return *parts_; }

private:
  std::shared_ptr<const Parts> parts_;
};

}  // namespace rohf
#pragma GCC visibility pop
