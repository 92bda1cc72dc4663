#include "host/files/hdf5.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <hdf5.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <numeric>
#include <utility>

#include "rohf/error.hpp"

namespace rohf::hdf5 {
namespace {

/// Serialises calls, as not every build of HDF5 does, and keeps it from printing its errors.
class Access {
public:
  Access() : lock_(mutex()) {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Access(const Access&) = delete;
  Access& operator=(const Access&) = delete;
  ~Access() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

private:
  static std::recursive_mutex& mutex() {
    // HDF5's clean-up at exit crashes on a file that a full disk kept from closing.
    [[maybe_unused]] static const herr_t no_clean_up = H5dont_atexit();
    static std::recursive_mutex one;
    return one;
  }
  std::lock_guard<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// The innermost message of HDF5's error stack, or the system's own words within it.
std::string last_error() {
  std::string message;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_UPWARD,
      [](unsigned depth, const H5E_error2_t* error, void* into) -> herr_t {
        if (depth == 0) *static_cast<std::string*>(into) = error->desc;
        return 0;
      },
      &message);
  constexpr std::string_view lead = "error message = '";
  const std::size_t start = message.find(lead);
  if (start == std::string::npos) return message;
  message.erase(0, start + lead.size());
  return message.substr(0, message.find('\''));
}

struct Id {
  hid_t value;
  explicit Id(hid_t id) : value(id) {}
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;
  ~Id() {
    const Access access;
    if (value >= 0) H5Idec_ref(value);
  }
};

Id make_space(const Shape& shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return Id(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
}

Id text_type() {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return Id(type);
}

}  // namespace

struct Object::Handle {
  Handle(std::string where, bool writing, std::shared_ptr<Handle> parent = {})
      : place(std::move(where)), is_new(writing), file(std::move(parent)) {}

  std::string place;
  bool is_new;
  std::shared_ptr<Handle> file;
  Id id{-1};

  template <class Status>
  Status check(Status status, std::string_view action) const {
    if (status >= 0) return status;
    const std::string message = fmt::format("{}: cannot {}: {}", place, action, last_error());
    if (is_new) throw Error(message);
    throw InputError(message);
  }

  void set(const std::string& name, hid_t type, const void* value) const {
    const Id space(H5Screate(H5S_SCALAR));
    const Id attribute(check(
        H5Acreate2(id.value, name.c_str(), type, space.value, H5P_DEFAULT, H5P_DEFAULT), "write"));
    check(H5Awrite(attribute.value, type, value), "write");
  }

  [[nodiscard]] hid_t open_attribute(const std::string& name) const {
    Id attribute(check(H5Aopen(id.value, name.c_str(), H5P_DEFAULT), "read the attribute " + name));
    const Id space(H5Aget_space(attribute.value));
    if (H5Sget_simple_extent_npoints(space.value) != 1) {
      throw InputError(fmt::format("{}: the attribute {} is not a single value", place, name));
    }
    return std::exchange(attribute.value, -1);
  }

  /// Calls move(memory's space, file's space) on part of the dataset.
  template <class Move>
  void transfer(const Shape& start, const Shape& count, std::size_t last_stride,
                const Move& move) const {
    const Access access;
    const std::vector<hsize_t> starts(start.begin(), start.end());
    const std::vector<hsize_t> counts(count.begin(), count.end());
    std::vector<hsize_t> strides(count.size(), 1);
    strides.back() = last_stride;
    const std::string_view action = is_new ? "write" : "read";
    const Id in_file(check(H5Dget_space(id.value), action));
    check(H5Sselect_hyperslab(in_file.value, H5S_SELECT_SET, starts.data(), strides.data(),
                              counts.data(), nullptr),
          action);
    check(move(make_space(count).value, in_file.value), action);
  }

  template <class Move>
  void transfer_rows(Shape shape, std::size_t first_row, std::size_t values,
                     const Move& move) const {
    if (values == 0) return;
    if (shape.empty()) throw InputError(place + " is a single value, not an array");
    const auto row =
        std::accumulate(shape.begin() + 1, shape.end(), std::size_t{1}, std::multiplies<>());
    if (row == 0 || values % row != 0) throw InputError(place + " has the wrong shape");
    Shape start(shape.size());
    start[0] = first_row;
    shape[0] = values / row;
    transfer(start, shape, 1, move);
  }
};

void Object::set(const std::string& attribute, const std::string& text) const {
  const Access access;
  const char* pointer = text.c_str();
  handle_->set(attribute, text_type().value, &pointer);
}

void Object::set(const std::string& attribute, double number) const {
  const Access access;
  handle_->set(attribute, H5T_NATIVE_DOUBLE, &number);
}

void Object::set(const std::string& attribute, std::int64_t number) const {
  const Access access;
  handle_->set(attribute, H5T_NATIVE_INT64, &number);
}

bool Object::has_attribute(const std::string& attribute) const {
  const Access access;
  return handle_->check(H5Aexists(handle_->id.value, attribute.c_str()), "read") > 0;
}

std::string Object::text(const std::string& attribute) const {
  const Access access;
  const Id id(handle_->open_attribute(attribute));
  const Id type(H5Aget_type(id.value));
  if (H5Tis_variable_str(type.value) > 0) {
    char* pointer = nullptr;
    handle_->check(H5Aread(id.value, type.value, &pointer), "read the attribute " + attribute);
    std::string text = pointer != nullptr ? pointer : "";
    H5free_memory(pointer);
    return text;
  }
  std::string text(H5Tget_size(type.value), '\0');
  handle_->check(H5Aread(id.value, type.value, text.data()), "read the attribute " + attribute);
  return text.substr(0, text.find('\0'));
}

std::int64_t Object::integer(const std::string& attribute) const {
  const Access access;
  std::int64_t number = 0;
  handle_->check(H5Aread(Id(handle_->open_attribute(attribute)).value, H5T_NATIVE_INT64, &number),
                 "read the attribute " + attribute);
  return number;
}

Shape Dataset::shape() const {
  const Access access;
  const Id space(handle_->check(H5Dget_space(handle_->id.value), "read"));
  std::vector<hsize_t> sizes(handle_->check(H5Sget_simple_extent_ndims(space.value), "read"));
  H5Sget_simple_extent_dims(space.value, sizes.data(), nullptr);
  return {sizes.begin(), sizes.end()};
}

void Dataset::write(std::size_t first_row, std::span<const double> values) const {
  handle_->transfer_rows(shape(), first_row, values.size(), [&](hid_t in_memory, hid_t in_file) {
    return H5Dwrite(handle_->id.value, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT,
                    values.data());
  });
}

void Dataset::read(std::size_t first_row, std::span<double> values) const {
  handle_->transfer_rows(shape(), first_row, values.size(), [&](hid_t in_memory, hid_t in_file) {
    return H5Dread(handle_->id.value, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT,
                   values.data());
  });
}

void Dataset::read(const Selection& selection, double* values) const {
  handle_->transfer({selection.first_row, selection.first_column},
                    {selection.rows, selection.columns}, selection.stride,
                    [&](hid_t in_memory, hid_t in_file) {
                      return H5Dread(handle_->id.value, H5T_NATIVE_DOUBLE, in_memory, in_file,
                                     H5P_DEFAULT, values);
                    });
}

File File::create(const Path& path) {
  const Access access;
  auto handle = std::make_shared<Handle>(path.string(), true);
  // The format of 1.8 has checksums on its structure, and attributes of any size.
  const Id settings(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_libver_bounds(settings.value, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_fclose_degree(settings.value, H5F_CLOSE_STRONG);
  handle->id.value = handle->check(
      H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, settings.value), "create the file");
  return File(handle);
}

File File::open(const Path& path) {
  const Access access;
  auto handle = std::make_shared<Handle>(path.string(), false);
  handle->id.value =
      handle->check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT), "open it as an HDF5 file");
  return File(handle);
}

bool File::has(const std::string& name) const {
  const Access access;
  return H5Lexists(handle_->id.value, name.c_str(), H5P_DEFAULT) > 0;
}

Dataset File::dataset(const std::string& name) const {
  const Access access;
  auto handle = std::make_shared<Handle>(fmt::format("{}, dataset {}", handle_->place, cite(name)),
                                         false, handle_);
  handle->id.value =
      handle->check(H5Dopen2(handle_->id.value, name.c_str(), H5P_DEFAULT), "open it");
  return Dataset(handle);
}

Dataset File::add(const std::string& name, const Shape& shape, const std::string& units, Type type,
                  bool guarded) const {
  const Access access;
  const Id links(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(links.value, 1);
  const Id settings(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(settings.value, false);
  if (guarded) {
    std::vector<hsize_t> chunk(shape.begin(), shape.end());
    chunk[0] = std::min<hsize_t>(chunk[0], 4096);
    H5Pset_chunk(settings.value, static_cast<int>(chunk.size()), chunk.data());
    H5Pset_fletcher32(settings.value);
  }
  auto handle = std::make_shared<Handle>(handle_->place, true, handle_);
  handle->id.value =
      handle->check(H5Dcreate2(handle_->id.value, name.c_str(),
                               type == Type::real ? H5T_IEEE_F64LE : H5T_STD_I64LE,
                               make_space(shape).value, links.value, settings.value, H5P_DEFAULT),
                    "write");
  Dataset dataset(handle);
  if (!units.empty()) dataset.set("units", units);
  return dataset;
}

void File::add(const std::string& name, std::span<const double> values, const std::string& units,
               Type type) const {
  add(name, Shape{values.size()}, units, type).write(0, values);
}

void File::add(const std::string& name, const std::vector<std::string>& texts) const {
  const Access access;
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  const Id type = text_type();
  const Id dataset(handle_->check(
      H5Dcreate2(handle_->id.value, name.c_str(), type.value, make_space({texts.size()}).value,
                 H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
      "write"));
  handle_->check(
      H5Dwrite(dataset.value, type.value, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()), "write");
}

void File::close() const {
  const Access access;
  handle_->check(H5Fflush(handle_->id.value, H5F_SCOPE_LOCAL), "write");
  handle_->check(H5Fclose(std::exchange(handle_->id.value, -1)), "write");
}

}  // namespace rohf::hdf5
