#include "host/engine/point_array.hpp"

namespace rohf {

std::vector<Quantity> kinds_of(const Losses& losses) {
  std::vector<Quantity> kinds;
  for (const Quantity loss : loss_kinds) {
    const Mechanism mechanism = row_of(loss).mechanism;
    if (mechanism == Mechanism::transport || losses.has(mechanism)) kinds.push_back(loss);
  }
  return kinds;
}

PointArray energy_array(std::vector<Quantity> kinds,
                        std::function<void(std::size_t, std::span<Ledger>)> read,
                        std::function<void(std::size_t, std::span<Ledger>)> write) {
  const std::size_t width = kinds.size();
  std::vector<int> places(width);
  std::ranges::transform(kinds, places.begin(), loss_index);
  return {"energy", "J/m", width,
          [=, read = std::move(read)](std::size_t first, std::span<double> numbers) {
            std::vector<Ledger> ledgers(numbers.size() / width);
            read(first, ledgers);
            auto number = numbers.begin();
            for (const Ledger& ledger : ledgers) {
              for (const int place : places) *number++ = ledger.values[place];
            }
          },
          [=, write = std::move(write)](std::size_t first, std::span<const double> numbers) {
            std::vector<Ledger> ledgers(numbers.size() / width);
            auto number = numbers.begin();
            for (Ledger& ledger : ledgers) {
              for (const int place : places) ledger.values[place] = *number++;
            }
            write(first, ledgers);
          }};
}

PointArray state_array(const Engine* engine, std::size_t width, Engine* to_write) {
  return {"state", "", width,
          [=](std::size_t first, std::span<double> state) { engine->read_state(first, state); },
          [=](std::size_t first, std::span<const double> state) {
            to_write->write_state(first, state);
          }};
}

PointArray moment_array(const Engine* engine) {
  return {
      "moment", std::string(row_of(Quantity::mx).unit), 2,
      [=](std::size_t first, std::span<double> moments) { engine->read_moments(first, moments); }};
}

}  // namespace rohf
