#include "bench/contestant.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <utility>

#include "bench/gpu.hpp"
#include "bench/plain_field.hpp"
#include "kernels/cpu/machine.hpp"
#include "rohf/engine.hpp"

namespace rohf::bench {
namespace {

/// An array on the GPU, or on the host's huge pages, which NumPy also asks for.
struct Column {
  std::shared_ptr<double> memory;
  Array view;

  Column() = default;
  Column(const std::vector<double>& values, bool resident)
      : memory(resident ? gpu::upload(values)
                        : std::static_pointer_cast<double>(
                              kernels::cpu::allocate(values.size() * sizeof(double)))),
        view(memory.get(), values.size(), resident ? Location::device : Location::host) {
    if (!resident) std::copy(values.begin(), values.end(), view.data);
  }
  [[nodiscard]] Input input() const { return ConstArray(view.data, view.size, view.location); }
  void append_first(std::size_t count, std::vector<double>& values) const {
    if (view.location == Location::host) {
      values.insert(values.end(), view.data, view.data + count);
    } else {
      values.resize(values.size() + count);
      gpu::download(view.data, std::span(values).last(count));
    }
  }
};

/// What the engine and the plain model share: the workload, and the arrays of single steps, which
/// go to and fro between the inputs of steps 0 and 1.
class Stepper : public Contestant {
public:
  explicit Stepper(const Setup& setup)
      : setup_(setup), workload_(setup.workload, setup.points, setup.cells) {
    for (std::size_t quantity = 0; quantity < 3; ++quantity) {
      for (std::size_t step = 1; step <= setup.steps; ++step) {
        factors_[quantity].push_back(Workload::factor(quantity, step));
      }
      for (std::size_t step = 0; step < 2 && setup.mode != Mode::batch; ++step) {
        inputs_[step][quantity] = {workload_.values(quantity, step), setup.resident};
      }
    }
    if (setup.mode == Mode::batch) return;
    voltage_ = {std::vector<double>(setup.points), setup.resident};
    power_ = {std::vector<double>(setup.points), setup.resident};
  }

  double run() final {
    return static_cast<double>(setup_.points * setup_.steps) /
           seconds_of(setup_.options.backend, [&] { take_steps(); });
  }
  std::vector<double> answer() final {
    initialize();
    steps_taken_ = 0;
    take_steps();
    const std::size_t count = std::min(checked_points, setup_.points);
    if (setup_.mode == Mode::batch) return energies(count);
    std::vector<double> values;
    voltage_.append_first(count, values);
    power_.append_first(count, values);
    return values;
  }

protected:
  virtual void initialize() = 0;
  virtual void step(const std::array<Column, 3>& inputs) = 0;
  virtual void batch() = 0;
  virtual std::vector<double> energies(std::size_t count) = 0;

  Setup setup_;
  Workload workload_;
  std::array<std::vector<double>, 3> factors_;
  Column voltage_, power_;

private:
  void take_steps() {
    if (setup_.mode == Mode::batch) return batch();
    for (std::size_t i = 0; i < setup_.steps; ++i) step(inputs_[++steps_taken_ % 2]);
  }

  std::array<std::array<Column, 3>, 2> inputs_;
  std::size_t steps_taken_ = 0;
};

class EngineStepper final : public Stepper {
public:
  explicit EngineStepper(const Setup& setup)
      : Stepper(setup),
        engine_(workload_.strand, setup.points, options_for(setup)),
        dts_(setup.steps, Workload::dt) {
    for (std::size_t quantity = 0; quantity < 3; ++quantity) {
      patterns_[quantity] = engine_.make_pattern(std::exchange(workload_.peaks[quantity], {}));
    }
    initialize();
  }

private:
  static Options options_for(const Setup& setup) {
    Options options = setup.options;
    options.energies = setup.mode == Mode::batch;
    options.single_steps = setup.mode != Mode::batch;
    options.losses.magnetization = setup.is_magnetized();
    return options;
  }
  void initialize() override {
    const auto start = [&](std::size_t quantity) {
      return Input(Workload::factor(quantity, 0)).times(patterns_[quantity]);
    };
    engine_.initialize({start(0), start(1), start(2)});
  }
  void step(const std::array<Column, 3>& columns) override {
    const Inputs inputs{columns[0].input(), columns[1].input(), columns[2].input()};
    const Outputs outputs{.voltage = voltage_.view, .p_total = power_.view};
    if (setup_.mode == Mode::step) return engine_.step(Workload::dt, inputs, outputs);
    engine_.trial(Workload::dt, inputs, outputs);
    engine_.commit();
  }
  void batch() override {
    const auto rows = [&](std::size_t quantity) {
      return Input::uniform(factors_[quantity]).times(patterns_[quantity]);
    };
    engine_.advance(dts_, {rows(0), rows(1), rows(2)});
  }
  std::vector<double> energies(std::size_t count) override {
    std::vector<Ledger> energies(count);
    engine_.read_ledgers(0, energies);
    std::vector<double> totals(count);
    std::transform(energies.begin(), energies.end(), totals.begin(), std::mem_fn(&Ledger::total));
    return totals;
  }

  Engine engine_;
  std::array<Pattern, 3> patterns_;
  std::vector<double> dts_;
};

class PlainStepper final : public Stepper {
public:
  PlainStepper(const Setup& setup, plain::Root root)
      : Stepper(setup), model_(workload_.strand, root), state_(setup.points * model_.width()) {
    if (setup.is_magnetized()) {
      field_state_.resize(setup.points * field_model_.emplace(workload_.strand).width());
    }
    initialize();
  }

private:
  std::span<double> state(std::size_t point) {
    return {&state_[point * model_.width()], model_.width()};
  }

  std::span<plain::Across> field_state(std::size_t point) {
    return {&field_state_[point * field_model_->width()], field_model_->width()};
  }

  plain::Result step_point(std::size_t p, double current, double field, double temperature) {
    plain::Result result = model_.step(state(p), Workload::dt, current, field, temperature);
    if (field_model_) {
      result.p_total +=
          field_model_->step(field_state(p), Workload::dt, field, temperature).power();
    }
    return result;
  }

  void initialize() override {
    const std::array start{workload_.values(0, 0), workload_.values(1, 0), workload_.values(2, 0)};
    for (std::size_t p = 0; p < setup_.points; ++p) {
      model_.initialize(state(p), start[0][p], start[1][p], start[2][p]);
      if (field_model_) field_model_->initialize(field_state(p), start[1][p], start[2][p]);
    }
    energies_.assign(setup_.points, {});
  }
  void step(const std::array<Column, 3>& inputs) override {
#pragma omp parallel for num_threads(setup_.options.threads)
    for (std::size_t p = 0; p < setup_.points; ++p) {
      const plain::Result result =
          step_point(p, inputs[0].view.data[p], inputs[1].view.data[p], inputs[2].view.data[p]);
      voltage_.view.data[p] = result.voltage;
      power_.view.data[p] = result.p_total;
    }
  }
  void batch() override {
    const std::array<std::vector<double>, 3>& peaks = workload_.peaks;
#pragma omp parallel for num_threads(setup_.options.threads)
    for (std::size_t p = 0; p < setup_.points; ++p) {
      for (std::size_t s = 0; s < setup_.steps; ++s) {
        energies_[p] +=
            Workload::dt * step_point(p, peaks[0][p] * factors_[0][s], peaks[1][p] * factors_[1][s],
                                      peaks[2][p] * factors_[2][s])
                               .p_total;
      }
    }
  }
  std::vector<double> energies(std::size_t count) override {
    return {energies_.data(), energies_.data() + count};
  }

  plain::Model model_;
  std::optional<plain::FieldModel> field_model_;
  std::vector<double> state_, energies_;
  std::vector<plain::Across> field_state_;
};

class Triad final : public Contestant {
public:
  Triad(const Options& options, std::size_t elements) : options_(options) {
    for (Column& column : columns_) {
      column = {std::vector(elements, 1.0), options.backend == Backend::cuda};
    }
  }
  double run() override {
    double* const a = columns_[0].view.data;
    const double* const b = columns_[1].view.data;
    const double* const c = columns_[2].view.data;
    const std::size_t count = columns_[0].view.size;
    return 3.0 * sizeof(double) * static_cast<double>(count) / seconds_of(options_.backend, [&] {
             if (options_.backend == Backend::cuda) return gpu::triad(a, b, c, count);
#pragma omp parallel for simd num_threads(options_.threads)
             for (std::size_t i = 0; i < count; ++i) a[i] = b[i] + 3 * c[i];
           });
  }
  std::vector<double> answer() override {
    run();
    std::vector<double> values;
    columns_[0].append_first(std::min(checked_points, columns_[0].view.size), values);
    return values;
  }

private:
  Options options_;
  std::array<Column, 3> columns_;
};

}  // namespace

double seconds_of(Backend backend, const std::function<void()>& work) {
  if (backend == Backend::cuda) return gpu::seconds(work);
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double Setup::bytes_per_point_step() const {
  const double number =
      options.precision == Precision::double_precision ? sizeof(double) : sizeof(float);
  const int state = cells + (is_magnetized() ? 2 * (1 + 6) : 0);
  if (mode != Mode::batch) return 2 * state * number + 5 * sizeof(double);
  return ((2 * state + 3) * number + (is_magnetized() ? 12.0 : 6.0) * sizeof(double)) /
         static_cast<double>(steps);
}

std::unique_ptr<Contestant> make_engine_contestant(const Setup& setup) {
  return std::make_unique<EngineStepper>(setup);
}

std::unique_ptr<Contestant> make_plain_contestant(const Setup& setup, plain::Root root) {
  Setup on_host = setup;
  on_host.options = resolve({.backend = Backend::cpu, .threads = setup.options.threads});
  on_host.resident = false;
  return std::make_unique<PlainStepper>(on_host, root);
}

std::unique_ptr<Contestant> make_triad(const Options& options, std::size_t elements) {
  return std::make_unique<Triad>(options, elements);
}

double error_against_plain(Contestant& contestant, Setup setup) {
  setup.points = std::min(setup.points, Contestant::checked_points);
  const std::vector<double> found = contestant.answer();
  const std::vector<double> expected = make_plain_contestant(setup, plain::Root::newton)->answer();
  double worst = 0;
  for (std::size_t first = 0; first < expected.size(); first += setup.points) {
    double largest = 1e-300;
    for (std::size_t i = first; i < first + setup.points; ++i) {
      largest = std::max(largest, std::abs(expected[i]));
    }
    for (std::size_t i = first; i < first + setup.points; ++i) {
      worst = std::isnan(found[i]) ? HUGE_VAL
                                   : std::max(worst, std::abs(found[i] - expected[i]) / largest);
    }
  }
  return worst;
}

}  // namespace rohf::bench
