#include "host/engine/heater_strips.hpp"

#include "kernels/team_jobs.hpp"

namespace rohf {

HeaterStrips::HeaterStrips(const Setup& setup, const Engine& engine, const double* inputs,
                           double* outputs)
    : store_(engine),
      job_{.strips = std::ssize(setup.strips),
           .stacks = std::ssize(setup.widths),
           .depth = setup.depth,
           .strip_list = store_.place(setup.strips),
           .tables = store_.place(setup.tables),
           .widths = store_.place(setup.widths),
           .of_layers = store_.place(setup.of_layers),
           .far_sides = inputs + setup.travelling() - setup.widths.size(),
           .strips_before = inputs},
      committed_(store_.allocate(nodes())) {
  job_.strips_after = outputs;
  job_.powers = outputs + setup.travelling() - setup.widths.size();
  job_.nodes_after = store_.allocate(nodes());
  job_.sweeps = store_.allocate(static_cast<std::size_t>(kernels::OfSweep::count) * nodes());
}

void HeaterStrips::trial(double clock, double dt) {
  job_.clock = clock;
  job_.dt = dt;
  job_.nodes_before = committed_;
  store_.device().run(kernels::TeamJob(job_));
}

std::vector<double> HeaterStrips::read_nodes() const {
  std::vector<double> values(nodes());
  if (!values.empty()) store_.fetch(committed_, values);
  return values;
}

}  // namespace rohf
