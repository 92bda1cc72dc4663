#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>

#include "rohf/engine.hpp"

namespace rohf {

/// How many points are moved at a time between an engine and a file.
inline constexpr std::size_t piece_points = 1 << 16;

/// Some numbers of each of an engine's points, as [point][width], wherever they are kept.
struct PointArray {
  std::string name, unit;
  std::size_t width = 1;
  std::function<void(std::size_t first, std::span<double>)> read{};
  std::function<void(std::size_t first, std::span<const double>)> write{};
};

/// The kinds of loss that files have a value a point for: those of the transport current always.
std::vector<Quantity> kinds_of(const Losses& losses);

/// An array of ledgers, with a column for each of the kinds.
PointArray energy_array(std::vector<Quantity> kinds,
                        std::function<void(std::size_t, std::span<Ledger>)> read,
                        std::function<void(std::size_t, std::span<Ledger>)> write);

/// The engine may be null on a rank that has no points, and const if nothing is to be written.
PointArray state_array(const Engine* engine, std::size_t width, Engine* to_write);
PointArray moment_array(const Engine* engine);

}  // namespace rohf
