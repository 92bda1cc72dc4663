#include <algorithm>

#include "host/engine/parts.hpp"

namespace rohf {
namespace {

void require_single_steps(const Engine::Parts& parts) {
  if (!parts.options.single_steps) {
    throw InputError(
        "this engine was made without single_steps, and can only initialize with no outputs and "
        "advance");
  }
}

bool is_wanted(const Outputs& outputs, const QuantityRow& row) {
  return row.output != nullptr && (outputs.*row.output).wanted();
}

/// Points the job at the caller's arrays where the kernel can write to them, else at staging.
void aim_results(const Engine::Parts& parts, const Outputs& outputs, kernels::StepJob& job) {
  for (int which = 0; which < quantity_count; ++which) {
    const QuantityRow& row = quantity_table[which];
    if (!is_wanted(outputs, row)) continue;
    if (!parts.gives(row)) {
      throw InputError(fmt::format("{} needs an engine whose losses include the {}", row.name,
                                   name(row.mechanism)));
    }
    const Output& output = outputs.*row.output;
    const Array values = output.values();
    const Grouping::Data* grouping = output.grouping().data();
    if (grouping != nullptr) parts.require_own(grouping->engine, "grouping");
    parts.require_array(row.name, {values.data, values.size, values.location},
                        grouping != nullptr ? grouping->groups : parts.points);
    const bool direct = grouping == nullptr && values.location == parts.device->location();
    job.results[which] = direct ? values.data : as<double>(parts.staged_outputs[which]);
  }
}

void deliver_results(const Engine::Parts& parts, const Outputs& outputs,
                     const kernels::StepJob& job) {
  for (int which = 0; which < quantity_count; ++which) {
    if (job.results[which] == nullptr) continue;
    const Output& output = outputs.*quantity_table[which].output;
    if (output.grouping().data() != nullptr) {
      parts.sum_groups(*output.grouping().data(), job.results[which], output.values());
    } else if (job.results[which] != output.values().data) {
      parts.device->download(output.values().data, job.results[which], parts.column_bytes());
    }
  }
}

void stage_input(const Engine::Parts& parts, kernels::Source& source, const Buffer& room) {
  if (source.values == nullptr || source.location == parts.device->location()) return;
  parts.device->upload(room.get(), source.values, source.width * sizeof(double));
  source.values = as<double>(room);
}

void check_steps(std::span<const double> dts) {
  for (std::size_t step = 0; step < dts.size(); ++step) {
    if (!ranges::time_step.contains(dts[step])) {
      ranges::time_step.require(fmt::format("dt of step {}", step), dts[step]);
    }
  }
}

Balance as_wanted(const Balance& balance, std::type_identity<Balance> /*type*/) { return balance; }
Totals as_wanted(const Balance& balance, std::type_identity<Totals> /*type*/) {
  return balance.transport();
}

/// Checks the room for some steps' sums, as Totals or as Balances, and returns what fills it.
template <class Sums>
Engine::Parts::BalanceSink filler(const Engine::Parts& parts, std::size_t steps,
                                  std::span<Sums> whole, std::span<Sums> by_section) {
  if ((!whole.empty() && whole.size() != steps) ||
      (!by_section.empty() && by_section.size() != steps * parts.chunks.size())) {
    throw InputError(
        fmt::format("totals need {} entries, and {} by chunk", steps, steps * parts.chunks.size()));
  }
  if (whole.empty() && by_section.empty()) return {};
  return [=](std::size_t step, std::span<const Balance> chunks) {
    for (std::size_t i = 0; i < chunks.size() && !by_section.empty(); ++i) {
      by_section[step * chunks.size() + i] = as_wanted(chunks[i], std::type_identity<Sums>());
    }
    if (whole.empty()) return;
    Balance sum;
    for (const Balance& chunk : chunks) sum += chunk;
    whole[step] = as_wanted(sum, std::type_identity<Sums>());
  };
}

void initialize_in_batch(Engine::Parts& parts, const Inputs& inputs,
                         const Engine::Parts::BalanceSink& take) {
  const kernels::Sources sources = parts.checked_sources(inputs, 1);
  parts.start_slow_ramp(sources);
  parts.advance(std::array{0.0}, sources, take);
}

template <class Sums>
void advance_in_batch(Engine::Parts& parts, std::span<const double> dts, const Inputs& inputs,
                      std::span<Sums> whole, std::span<Sums> by_section) {
  if (dts.empty()) return;
  check_steps(dts);
  const Engine::Parts::BalanceSink take = filler(parts, dts.size(), whole, by_section);
  parts.advance(dts, parts.checked_sources(inputs, std::ssize(dts)), take);
}

}  // namespace

void Engine::Parts::start_slow_ramp(const kernels::Sources& sources) {
  has_trial = false;
  device->clear(committed.state.get(), state_bytes);
  if (committed.energies) device->clear(committed.energies.get(), kinds() * column_bytes());
  // The magnetisation's scales depend on its result, and settle as the ramp is repeated.
  constexpr std::array<double, 15> rehearsals{};
  if (is_magnetized()) advance(rehearsals, sources, {});
}

void Engine::Parts::run(kernels::StepJob job, const Snapshot::Data& end) {
  job.points = points;
  job.start = committed.state.get();
  job.end = end.state.get();
  job.start_energies = as<double>(committed.energies);
  job.end_energies = as<double>(end.energies);
  const bool is_mixed =
      std::ranges::any_of(rows, [](StateRows own) { return own.magnetization == 0; });
  for (int which = 0; which < quantity_count; ++which) {
    if (job.results[which] == nullptr) continue;
    const QuantityRow& row = quantity_table[which];
    const bool of_field = row.mechanism == Mechanism::magnetization;
    if (row.role == Role::tangent)
      (of_field ? job.wants_field_tangents : job.wants_tangents) = true;
    if (of_field && is_mixed) device->clear(job.results[which], column_bytes());
  }
  job.wants_detail =
      job.result(Quantity::flux) != nullptr || job.result(Quantity::stored_energy) != nullptr;
  if (is_magnetized() && job.result(Quantity::dp_dt) != nullptr) job.wants_field_tangents = true;
  has_trial = false;
  for (std::size_t i = 0; i < kernels::Sources::all.size(); ++i) {
    stage_input(*this, job.sources.*kernels::Sources::all[i], staged_inputs[i]);
  }
  device->step(job);
}

void Engine::Parts::try_step(const kernels::StepJob& job) {
  run(job, tried);
  has_trial = true;
}

void Engine::Parts::step(double dt, const Inputs& inputs, const Outputs& outputs,
                         const Snapshot::Data& end) {
  require_single_steps(*this);
  kernels::StepJob job{.dt = dt, .sources = checked_sources(inputs, 1)};
  aim_results(*this, outputs, job);
  if (dt == 0) start_slow_ramp(job.sources);

  run(job, end);
  deliver_results(*this, outputs, job);
}

void Engine::Parts::advance(std::span<const double> dts, const kernels::Sources& sources,
                            const BalanceSink& take) {
  has_trial = false;
  std::size_t step = 0;
  device->advance({points, std::ssize(dts), dts.data(), sources, committed.state.get(),
                   as<double>(committed.energies), take ? as<double>(lengths) : nullptr,
                   take ? batch_moments : nullptr},
                  [&](const Balance* row, Index steps) {
                    for (; steps > 0; --steps, row += chunks.size()) {
                      take(step++, {row, chunks.size()});
                    }
                  });
}

void Engine::initialize(const Inputs& inputs, const Outputs& outputs) {
  const auto wanted = [&](const QuantityRow& row) { return is_wanted(outputs, row); };
  if (std::ranges::any_of(quantity_table, wanted)) {
    parts_->step(0, inputs, outputs, parts_->committed);
  } else {
    initialize_in_batch(*parts_, inputs, {});
  }
}

void Engine::initialize(const Inputs& inputs, Totals& totals, std::span<Totals> by_section) {
  initialize_in_batch(*parts_, inputs, filler<Totals>(*parts_, 1, {&totals, 1}, by_section));
}

void Engine::initialize(const Inputs& inputs, Balance& balance, std::span<Balance> by_section) {
  initialize_in_batch(*parts_, inputs, filler<Balance>(*parts_, 1, {&balance, 1}, by_section));
}

void Engine::trial(double dt, const Inputs& inputs, const Outputs& outputs) {
  discard_trial();  // a refused trial must not leave an older one to be committed
  ranges::time_step.require("dt", dt);
  parts_->step(dt, inputs, outputs, parts_->tried);
  parts_->has_trial = true;
}

void Engine::discard_trial() { parts_->has_trial = false; }

void Engine::commit() {
  if (!parts_->has_trial) throw InputError("there is no trial step to commit");
  std::swap(parts_->committed, parts_->tried);
  parts_->has_trial = false;
}

void Engine::step(double dt, const Inputs& inputs, const Outputs& outputs) {
  ranges::time_step.require("dt", dt);
  parts_->step(dt, inputs, outputs, parts_->committed);
}

void Engine::advance(std::span<const double> dts, const Inputs& inputs, std::span<Totals> totals,
                     std::span<Totals> by_section) {
  advance_in_batch(*parts_, dts, inputs, totals, by_section);
}

void Engine::account(std::span<const double> dts, const Inputs& inputs, std::span<Balance> balances,
                     std::span<Balance> by_section) {
  advance_in_batch(*parts_, dts, inputs, balances, by_section);
}

}  // namespace rohf
