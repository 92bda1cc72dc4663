#include "host/formats/hdf5.hpp"

#include <fmt/core.h>
#include <hdf5.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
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

/// HDF5 cannot close a file on a full disk, and then crashes as the process ends. So what a file
/// that is given up still has to write goes to memory.
void abandon(hid_t file) {
  void* descriptor = nullptr;
  if (H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor) < 0) return;
  const int memory = memfd_create("rohf", MFD_CLOEXEC);
  if (memory < 0) return;
  dup2(memory, *static_cast<int*>(descriptor));
  ::close(memory);
}

void do_without_locks([[maybe_unused]] hid_t settings) {
#if H5_VERSION_GE(1, 10, 7)
  H5Pset_file_locking(settings, false, true);
#endif
}

Id make_space(const Shape& shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  return Id(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
}

/// A name that HDF5 gives through `get(buffer, size)`.
template <class Get>
std::string name_from(const Get& get) {
  std::string name(std::max<ssize_t>(get(nullptr, 0), 0), '\0');
  get(name.data(), name.size() + 1);
  return name;
}

/// Why a virtual dataset would be filled in, or nothing.
std::string virtual_defect(hid_t dataset, hid_t settings) {
  const Path own =
      name_from([&](char* name, std::size_t size) { return H5Fget_name(dataset, name, size); });
  std::size_t sources = 0;
  H5Pget_virtual_count(settings, &sources);
  hssize_t covered = 0;
  for (std::size_t i = 0; i < sources; ++i) {
    const std::string file = name_from([&](char* name, std::size_t size) {
      return H5Pget_virtual_filename(settings, i, name, size);
    });
    const std::string part = name_from([&](char* name, std::size_t size) {
      return H5Pget_virtual_dsetname(settings, i, name, size);
    });
    if (file.find('%') != std::string::npos) return {};  // a pattern, whose sources set the size
    const auto holds_it = [&](const Path& path) {
      const Id source(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
      return source.value >= 0 && Id(H5Dopen2(source.value, part.c_str(), H5P_DEFAULT)).value >= 0;
    };
    if (!holds_it(file == "." ? own : own.parent_path() / file) && !holds_it(file) &&
        !holds_it(own.parent_path() / Path(file).filename())) {
      return fmt::format("its source {} in {} is missing, and HDF5 would fill in that part",
                         cite(part), cite(file));
    }
    const hssize_t points = H5Sget_select_npoints(Id(H5Pget_virtual_vspace(settings, i)).value);
    if (points < 0) return {};  // unlimited, likewise
    covered += points;
  }
  const bool is_whole = covered >= H5Sget_simple_extent_npoints(Id(H5Dget_space(dataset)).value);
  return is_whole ? "" : "its sources cover only a part of it, and HDF5 would fill in the rest";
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

  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    const Access access;
    if (is_new && !file && id.value >= 0) abandon(id.value);
  }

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
  void transfer(const Shape& start, const Shape& count, const Move& move) const {
    const Access access;
    const std::vector<hsize_t> starts(start.begin(), start.end());
    const std::vector<hsize_t> counts(count.begin(), count.end());

    const std::string_view action = is_new ? "write" : "read";
    const Id in_file(check(H5Dget_space(id.value), action));
    check(H5Sselect_hyperslab(in_file.value, H5S_SELECT_SET, starts.data(), nullptr, counts.data(),
                              nullptr),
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
    transfer(start, shape, move);
  }
};

void skip_clean_up_at_exit() { H5dont_atexit(); }

std::vector<std::string> Object::attributes() const {
  const Access access;
  std::vector<std::string> names;
  const auto add = [](hid_t, const char* name, const H5A_info_t*, void* into) -> herr_t {
    static_cast<std::vector<std::string>*>(into)->emplace_back(name);
    return 0;
  };
  handle_->check(H5Aiterate2(handle_->id.value, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names),
                 "read");
  return names;
}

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

double Object::number(const std::string& attribute) const {
  const Access access;
  double number = 0;
  handle_->check(H5Aread(Id(handle_->open_attribute(attribute)).value, H5T_NATIVE_DOUBLE, &number),
                 "read the attribute " + attribute);
  return number;
}

void Dataset::require_data() const {
  const Access access;
  const hid_t id = handle_->id.value;
  const auto refuse = [&](const std::string& cause) {
    throw InputError(handle_->place + ": " + cause);
  };
  const Id settings(handle_->check(H5Dget_create_plist(id), "read"));
  for (int i = 0; i < H5Pget_nfilters(settings.value); ++i) {
    std::array<char, 64> name{};
    std::size_t values = 0;
    const H5Z_filter_t filter = H5Pget_filter2(settings.value, i, nullptr, &values, nullptr,
                                               name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    refuse(
        fmt::format("it is compressed with the filter {} (number {}), which this HDF5 lacks: "
                    "write it with gzip, or uncompressed",
                    cite(name.data()), filter));
  }
  const H5D_layout_t layout = H5Pget_layout(settings.value);
  const Shape sizes = shape();
  if (layout == H5D_CHUNKED) {
    std::vector<hsize_t> chunk(sizes.size());
    H5Pget_chunk(settings.value, static_cast<int>(chunk.size()), chunk.data());
    hsize_t all = 1;
    for (std::size_t i = 0; i < sizes.size(); ++i) all *= (sizes[i] + chunk[i] - 1) / chunk[i];
    hsize_t written = 0;
    handle_->check(H5Dget_num_chunks(id, Id(H5Dget_space(id)).value, &written), "read");
    if (written < all) {
      refuse(
          fmt::format("only {} of its {} chunks were written, and HDF5 would fill in the rest. If "
                      "the solver stopped early, cut the datasets to the steps that it took",
                      written, all));
    }
  } else if (layout == H5D_VIRTUAL) {
    const std::string cause = virtual_defect(id, settings.value);
    if (!cause.empty()) refuse(cause);
  } else if (H5Dget_storage_size(id) == 0) {
    refuse("it was made but never written, and HDF5 would fill it in");
  }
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
                    {selection.rows, selection.columns}, [&](hid_t in_memory, hid_t in_file) {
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
  do_without_locks(settings.value);  // nobody else knows the name of a new file
  H5Pset_fclose_degree(settings.value, H5F_CLOSE_STRONG);
  handle->id.value = handle->check(
      H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, settings.value), "create the file");
  return File(handle);
}

File File::open(const Path& path) {
  const Access access;
  auto handle = std::make_shared<Handle>(path.string(), false);
  errno = 0;
  const hid_t id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (id < 0 && errno == EWOULDBLOCK) {
    throw InputError(path.string() +
                     ": another program holds the file open for writing: close it there first");
  }
  if (id < 0 && (errno == ENOLCK || errno == ENOSYS || errno == EOPNOTSUPP)) {
    const Id settings(H5Pcreate(H5P_FILE_ACCESS));
    do_without_locks(settings.value);
    handle->id.value = handle->check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, settings.value),
                                     "open it as an HDF5 file");
    return File(handle);
  }
  handle->id.value = handle->check(id, "open it as an HDF5 file");
  return File(handle);
}

bool File::has(const std::string& name) const {
  const Access access;
  return H5Lexists(handle_->id.value, name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> File::datasets() const {
  const Access access;
  std::vector<std::string> names;
  const auto add = [](hid_t group, const char* name, const H5L_info_t*, void* into) -> herr_t {
    // A link that leads nowhere is listed too, so that opening it tells why.
    const Id object(H5Oopen(group, name, H5P_DEFAULT));
    if (object.value < 0 || H5Iget_type(object.value) == H5I_DATASET) {
      static_cast<std::vector<std::string>*>(into)->emplace_back(name);
    }
    return 0;
  };
  handle_->check(H5Lvisit(handle_->id.value, H5_INDEX_NAME, H5_ITER_INC, add, &names), "read");
  return names;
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
