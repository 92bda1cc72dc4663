#pragma once

/// The little of HDF5 that rohf uses. Calls may come from any thread.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/base/text.hpp"

namespace rohf::hdf5 {

using Shape = std::vector<std::size_t>;

/// For a program that owns its process: HDF5's clean-up at exit crashes on a file that could not be
/// closed. A library must not call this, since its caller may rely on that clean-up.
void skip_clean_up_at_exit();

/// A file or a dataset. Failures throw InputError in a file opened to read, else Error.
class Object {
public:
  struct Handle;
  explicit Object(std::shared_ptr<Handle> handle) : handle_(std::move(handle)) {}

  void set(const std::string& attribute, const std::string& text) const;
  void set(const std::string& attribute, double number) const;
  void set(const std::string& attribute, std::int64_t number) const;
  [[nodiscard]] std::vector<std::string> attributes() const;
  [[nodiscard]] double number(const std::string& attribute) const;
  [[nodiscard]] bool has_attribute(const std::string& attribute) const;
  [[nodiscard]] std::string text(const std::string& attribute) const;
  [[nodiscard]] std::int64_t integer(const std::string& attribute) const;

protected:
  std::shared_ptr<Handle> handle_;
};

/// A rectangle of a table.
struct Selection {
  std::size_t first_row, rows, first_column, columns;
};

class Dataset : public Object {
public:
  using Object::Object;
  [[nodiscard]] Shape shape() const;
  /// Refuses a dataset that cannot be read here, or that has parts which HDF5 would only fill in.
  void require_data() const;
  /// Whole rows, from `first_row` on.
  void write(std::size_t first_row, std::span<const double> values) const;
  void read(std::size_t first_row, std::span<double> values) const;
  void read(const Selection& selection, double* values) const;
};

enum class Type { real, integer };

/// Names may have groups in them, as "run/series".
class File : public Object {
public:
  using Object::Object;
  static File create(const Path& path);
  static File open(const Path& path);

  [[nodiscard]] bool has(const std::string& name) const;
  /// In every group.
  [[nodiscard]] std::vector<std::string> datasets() const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;
  /// A `guarded` dataset has checksums, so that damage shows when it is read.
  [[nodiscard]] Dataset add(const std::string& name, const Shape& shape, const std::string& units,
                            Type type = Type::real, bool guarded = false) const;
  void add(const std::string& name, std::span<const double> values, const std::string& units,
           Type type = Type::real) const;
  void add(const std::string& name, const std::vector<std::string>& texts) const;
  /// Without this a new file is incomplete.
  void close() const;
};

}  // namespace rohf::hdf5
