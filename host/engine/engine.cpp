// Setting an engine up.

#include <algorithm>
#include <atomic>
#include <cmath>

#include "host/engine/model_builder.hpp"
#include "host/engine/parts.hpp"

namespace rohf {
namespace {

std::size_t bytes_per_number(Precision precision) {
  return precision == Precision::double_precision ? sizeof(double) : sizeof(float);
}

void check_regions(std::span<const Strand> strands, std::span<const Region> regions) {
  for (const Strand& strand : strands) check(strand);
  if (regions.empty()) throw InputError("an engine needs at least one region");
  for (std::size_t r = 0; r < regions.size(); ++r) {
    if (regions[r].points == 0) throw InputError(fmt::format("region {} has no points", r));
    if (regions[r].strand >= strands.size()) {
      throw InputError(fmt::format("region {} has strand {}, but there are only {}", r,
                                   regions[r].strand, strands.size()));
    }
  }
}

void check_memory(const Engine::Parts& parts) {
  const bool on_gpu = parts.options.backend == Backend::cuda;
  const double needed = Engine::bytes_needed(parts.strands, parts.regions, parts.options);
  const double available = on_gpu ? kernels::cuda::available_bytes(parts.options.device)
                                  : kernels::cpu::available_bytes();
  if (needed <= available) return;
  double points = 0;
  for (const Region& region : parts.regions) points += static_cast<double>(region.points);
  throw InputError(fmt::format("{:.0f} points need {:.0f} bytes of memory, and the {} has {:.0f}",
                               points, needed, on_gpu ? "GPU" : "machine", available));
}

void measure_rows(Engine::Parts& parts) {
  for (const Strand& strand : parts.strands) {
    const StateRows rows = parts.rows.emplace_back(state_rows(strand, parts.options.losses));
    parts.widest = {std::max(parts.widest.transport, rows.transport),
                    std::max(parts.widest.magnetization, rows.magnetization)};
  }
  if (parts.options.losses.magnetization && !parts.is_magnetized()) {
    throw InputError(
        "the losses include the magnetization, but no strand has the keys 'diameter' and "
        "'magnetization'");
  }
}

void cut_into_chunks(Engine::Parts& parts) {
  Index numbers = 0;
  for (const Region& region : parts.regions) {
    const Index rows = parts.rows[region.strand].all();
    for (std::size_t done = 0; done < region.points; done += chunk_points) {
      const int points = static_cast<int>(std::min(chunk_points, region.points - done));
      parts.chunks.push_back({parts.points, numbers, std::ssize(parts.chunks), points,
                              static_cast<int>(region.strand)});
      parts.points += points;
      numbers += rows * ((points + kernels::tile_points - 1) / kernels::tile_points) *
                 kernels::tile_points;
    }
  }
  parts.state_bytes = numbers * parts.number_bytes;
}

template <class T>
kernels::Layout make_layout(const Engine::Parts& parts) {
  std::vector<kernels::StoredModel<T>> models;
  models.reserve(parts.strands.size());
  for (const Strand& strand : parts.strands)
    models.push_back(build_model<T>(strand, parts.options.losses, parts.fill));
  return {std::move(models), parts.chunks};
}

void allocate_buffers(Engine::Parts& parts) {
  kernels::Device& device = *parts.device;
  parts.committed = parts.allocate_state();
  parts.lengths = device.allocate(parts.column_bytes());
  device.fill(as<double>(parts.lengths), parts.points, 1);

  std::vector<Index> bounds{0};
  for (const kernels::Chunk& chunk : parts.chunks) {
    bounds.push_back(chunk.first + chunk.points);
  }
  parts.chunk_bounds = parts.place<Index>(bounds);
  parts.chunk_sums = device.allocate(parts.chunks.size() * sizeof(double));

  if (!parts.options.single_steps) return;
  parts.tried = parts.allocate_state();
  for (int which = 0; which < quantity_count; ++which) {
    if (parts.gives(quantity_table[which]))
      parts.staged_outputs[which] = device.allocate(parts.column_bytes());
  }
  if (device.location() == Location::host) return;
  for (Buffer& buffer : parts.staged_inputs) {
    buffer = device.allocate(
        std::max(parts.column_bytes(), Engine::Parts::spare_width * sizeof(double)));
  }
}

}  // namespace

void add_region(const Strand& strand, std::size_t points, std::vector<Strand>& strands,
                std::vector<Region>& regions) {
  regions.push_back({static_cast<std::size_t>(std::find(strands.begin(), strands.end(), strand) -
                                              strands.begin()),
                     points});
  if (regions.back().strand == strands.size()) strands.push_back(strand);
}

Engine::Engine(const Strand& strand, std::size_t points, const Options& options)
    : Engine({strand}, {{0, points}}, options) {}

Engine::Engine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options)
    : Engine(std::move(strands), std::move(regions), options, Fill(0)) {}

Engine::Engine(std::vector<Strand> strands, std::vector<Region> regions, const Options& options,
               Fill fill)
    : parts_(std::make_unique<Parts>()) {
  static std::atomic<std::uint64_t> engines = 0;
  check_regions(strands, regions);
  Range{0, 0.95}.require("the fill", fill.share);
  if (fill.share > 0 && !options.losses.magnetization)
    throw InputError("a fill acts through the strands' magnetisation, which the losses leave out");
  Parts& parts = *parts_;
  parts.fill = fill.share;
  parts.identity = ++engines;
  parts.strands = std::move(strands);
  parts.regions = std::move(regions);
  parts.options = resolve(options);
  parts.number_bytes = bytes_per_number(options.precision);
  measure_rows(parts);
  check_memory(parts);
  cut_into_chunks(parts);
  for (const Strand& strand : parts.strands) {
    parts.exact_models.push_back(build_model<double>(strand, options.losses, parts.fill));
  }

  kernels::Layout layout = options.precision == Precision::double_precision
                               ? make_layout<double>(parts)
                               : make_layout<float>(parts);
  parts.device = parts.options.backend == Backend::cuda
                     ? kernels::cuda::make_device(std::move(layout), parts.options)
                     : kernels::cpu::make_device(std::move(layout), parts.options);
  allocate_buffers(parts);
}

Engine::Engine(Engine&& other) noexcept = default;
Engine& Engine::operator=(Engine&& other) noexcept = default;
Engine::~Engine() = default;

std::size_t Engine::points() const { return parts_->points; }
std::size_t Engine::sections() const { return parts_->chunks.size(); }
const std::vector<Strand>& Engine::strands() const { return parts_->strands; }
const std::vector<Region>& Engine::regions() const { return parts_->regions; }
const Options& Engine::options() const { return parts_->options; }
double Engine::fill() const { return parts_->fill; }
std::string Engine::description() const {
  return fmt::format("{} ({})", name(parts_->options.backend), parts_->device->description());
}
void Engine::synchronize() { parts_->device->synchronize(); }

void Engine::set_lengths(std::span<const double> lengths) {
  parts_->require_each("length", lengths, ranges::length);
  parts_->device->upload(parts_->lengths.get(), lengths.data(), lengths.size_bytes());
}

void Engine::read_lengths(std::size_t first, std::span<double> lengths) const {
  parts_->require_points(first, lengths.size());
  parts_->device->download(lengths.data(), as<double>(parts_->lengths) + first,
                           lengths.size_bytes());
}

double Engine::bytes_needed(std::span<const Strand> strands, std::span<const Region> regions,
                            const Options& options) {
  check_regions(strands, regions);
  const double copies = options.single_steps ? 2 : 1;
  const int kinds = options.losses.magnetization ? kernels::point_kinds : kernels::transport_kinds;
  double columns = 1 + (options.energies ? copies * kinds : 0);
  // On the CPU only summed outputs are staged, and untouched pages take no memory.
  if (options.single_steps && options.backend == Backend::cuda) {
    columns += kernels::Sources::all.size() + quantity_count;
  }
  double bytes = 0;
  for (const Region& region : regions) {
    const double points =
        std::ceil(static_cast<double>(region.points) / kernels::tile_points) * kernels::tile_points;
    bytes += points * (columns * sizeof(double) +
                       copies * state_rows(strands[region.strand], options.losses).all() *
                           static_cast<double>(bytes_per_number(options.precision)));
  }
  return bytes;
}

}  // namespace rohf
