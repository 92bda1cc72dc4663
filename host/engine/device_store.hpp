#pragma once

#include <algorithm>

#include "host/engine/parts.hpp"

namespace rohf {

/// Owns memory on an engine's device, for work that goes with the engine's own.
class DeviceStore {
public:
  explicit DeviceStore(const Engine& engine) : parts_(engine.parts()) {}

  [[nodiscard]] kernels::Device& device() const { return *parts_.device; }

  /// Null if there are no values.
  template <class T>
  T* place(std::span<const T> values) {
    return values.empty() ? nullptr : as<T>(buffers_.emplace_back(parts_.place<T>(values)));
  }
  template <class T>
  T* place(const std::vector<T>& values) {
    return place(std::span(values));
  }
  /// Zeros.
  template <class T = double>
  T* allocate(std::size_t count) {
    return as<T>(
        buffers_.emplace_back(device().allocate(std::max<std::size_t>(count, 1) * sizeof(T))));
  }
  template <class T>
  void send(T* to, const std::vector<T>& values) const {
    if (!values.empty()) device().upload(to, values.data(), values.size() * sizeof(T));
  }
  void fetch(const double* from, std::span<double> values) const {
    device().download(values.data(), from, values.size_bytes());
  }

private:
  const Engine::Parts& parts_;
  std::vector<Buffer> buffers_;
};

/// Numbers as [column][row], where an enumeration names the columns.
template <class Column>
struct Columns {
  std::size_t rows = 0;
  std::vector<double> values{};

  Columns() = default;
  explicit Columns(std::size_t row_count,
                   std::size_t columns = static_cast<std::size_t>(Column::count))
      : rows(row_count), values(columns * rows) {}

  double& operator()(Column column, std::size_t row, std::size_t further = 0) {
    return values[(static_cast<std::size_t>(column) + further) * rows + row];
  }
  double operator()(Column column, std::size_t row, std::size_t further = 0) const {
    return values[(static_cast<std::size_t>(column) + further) * rows + row];
  }
  [[nodiscard]] std::span<const double> column(Column which) const {
    return std::span(values).subspan(static_cast<std::size_t>(which) * rows, rows);
  }
  /// Of the peak in a column, which the next column holds.
  [[nodiscard]] std::size_t place(Column peak, std::size_t row) const {
    return static_cast<std::size_t>((*this)(peak, row, 1));
  }
};

}  // namespace rohf
