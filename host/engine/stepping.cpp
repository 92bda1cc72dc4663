#include <algorithm>

#include "host/engine/output_list.hpp"
#include "host/engine/parts.hpp"

namespace rohf {
namespace {

static_assert(output_fields.size() == kernels::result::count);

void require_single_steps(const Engine::Parts& parts) {
  if (!parts.options.single_steps) {
    throw InputError(
        "this engine was made without single_steps, and can only initialize with no outputs and "
        "advance");
  }
}

/// Points the job at the caller's arrays where the kernel can write to them, else at staging.
void aim_results(const Engine::Parts& parts, const Outputs& outputs, kernels::StepJob& job) {
  for (std::size_t which = 0; which < output_fields.size(); ++which) {
    const Output& output = outputs.*output_fields[which].member;
    if (!output.wanted()) continue;
    const Array values = output.values();
    const Grouping::Data* grouping = output.grouping().data();
    if (grouping != nullptr) parts.require_own(grouping->engine, "grouping");
    parts.require_array(output_fields[which].name, {values.data, values.size, values.location},
                        grouping != nullptr ? grouping->groups : parts.points);
    const bool direct = grouping == nullptr && values.location == parts.device->location();
    job.results[which] = direct ? values.data : as<double>(parts.staged_outputs[which]);
  }
}

void deliver_results(const Engine::Parts& parts, const Outputs& outputs,
                     const kernels::StepJob& job) {
  for (std::size_t which = 0; which < output_fields.size(); ++which) {
    const Output& output = outputs.*output_fields[which].member;
    if (!output.wanted()) continue;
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

}  // namespace

void Engine::Parts::make_virgin() const {
  device->clear(committed.state.get(), state_bytes);
  if (committed.energies) {
    device->clear(committed.energies.get(), kernels::energy_kinds * column_bytes());
  }
}

void Engine::Parts::step(double dt, const Inputs& inputs, const Outputs& outputs,
                         const Snapshot::Data& end, bool from_virgin) {
  require_single_steps(*this);
  if (!from_virgin) ranges::time_step.require("dt", dt);
  kernels::StepJob job{points,
                       dt,
                       checked_sources(inputs, 1),
                       committed.state.get(),
                       end.state.get(),
                       as<double>(committed.energies),
                       as<double>(end.energies),
                       {}};
  aim_results(*this, outputs, job);

  has_trial = false;
  if (from_virgin) make_virgin();
  stage_input(*this, job.sources.current, staged_inputs[0]);
  stage_input(*this, job.sources.field, staged_inputs[1]);
  stage_input(*this, job.sources.temperature, staged_inputs[2]);
  device->step(job);
  deliver_results(*this, outputs, job);
}

void Engine::Parts::advance(std::span<const double> dts, const Inputs& inputs,
                            std::span<Totals> totals, std::span<Totals> by_section,
                            bool from_virgin) {
  if (dts.empty()) return;
  for (std::size_t step = 0; step < dts.size() && !from_virgin; ++step) {
    if (!ranges::time_step.contains(dts[step])) {
      ranges::time_step.require(fmt::format("dt of step {}", step), dts[step]);
    }
  }
  if ((!totals.empty() && totals.size() != dts.size()) ||
      (!by_section.empty() && by_section.size() != dts.size() * sections.size())) {
    throw InputError(fmt::format("totals need {} entries, and {} by section", dts.size(),
                                 dts.size() * sections.size()));
  }
  const bool wants_totals = !totals.empty() || !by_section.empty();
  const kernels::BatchJob job{points,
                              std::ssize(dts),
                              dts.data(),
                              checked_sources(inputs, std::ssize(dts)),
                              committed.state.get(),
                              as<double>(committed.energies),
                              wants_totals ? as<double>(lengths) : nullptr};
  has_trial = false;
  if (from_virgin) make_virgin();
  std::size_t step = 0;
  device->advance(job, [&](const Totals* row, Index steps) {
    for (; steps > 0; --steps, ++step, row += sections.size()) {
      if (!by_section.empty()) {
        std::copy_n(row, sections.size(), &by_section[step * sections.size()]);
      }
      if (totals.empty()) continue;
      totals[step] = {};
      for (std::size_t section = 0; section < sections.size(); ++section) {
        totals[step] += row[section];
      }
    }
  });
}

void Engine::initialize(const Inputs& inputs, const Outputs& outputs) {
  const auto wanted = [&](const OutputField& field) { return (outputs.*field.member).wanted(); };
  if (std::any_of(output_fields.begin(), output_fields.end(), wanted)) {
    parts_->step(0, inputs, outputs, parts_->committed, true);
  } else {
    parts_->advance(std::array{0.0}, inputs, {}, {}, true);
  }
}

void Engine::initialize(const Inputs& inputs, Totals& totals, std::span<Totals> by_section) {
  parts_->advance(std::array{0.0}, inputs, {&totals, 1}, by_section, true);
}

void Engine::trial(double dt, const Inputs& inputs, const Outputs& outputs) {
  discard_trial();  // a refused trial must not leave an older one to be committed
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
  parts_->step(dt, inputs, outputs, parts_->committed);
}

void Engine::advance(std::span<const double> dts, const Inputs& inputs, std::span<Totals> totals,
                     std::span<Totals> by_section) {
  parts_->advance(dts, inputs, totals, by_section);
}

}  // namespace rohf
