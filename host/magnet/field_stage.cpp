#include "host/magnet/field_stage.hpp"

#include <map>
#include <numeric>

#include "host/engine/datasheet.hpp"

namespace rohf {
namespace {

using kernels::OfPiece;

/// Of the step's change in the field, what the strands and the linear sources may be wrong by. Such
/// an error does not add up, since each step solves for the whole field.
constexpr SplitSquares allowed_miss{0.05, 0.03};
/// A guess is solved for to this share of that.
constexpr double solved_within = 0.3;
/// A step counts as changing what is felt by this share at least, and the applied field by this.
constexpr double least_of_felt = 1e-3, least_of_applied = 2e-6;
/// The same for the slow ramp to the initial state.
constexpr double initial_share = 0.03;
/// The slopes only guide a circuit's iteration.
constexpr double slopes_within = 0.02;

void add_times(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

double dot_product(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

FieldStage::FieldStage(const MagnetPlan& plan, const Sections& sections,
                       const Inductance& inductance, const Ranks& ranks, CableLosses* cables,
                       const Harmonics* harmonics)
    : plan_(plan),
      inductance_(inductance),
      ranks_(ranks),
      cables_(cables),
      map_(plan, sections),
      metal_(plan, map_.bodies, harmonics),
      first_cable_(2 * map_.pieces.size()),
      first_mode_(first_cable_ + (cables != nullptr ? 2 * plan.coil.turns.size() : 0)),
      size_(first_mode_ + map_.sources - first_cable_),
      own_(size_),
      of_terms_(inductance.terms().size(), Numbers(size_)) {
  for (std::size_t i = 0; i < first_cable_; ++i) {
    const Piece& piece = map_.pieces[i / 2];
    shares_.push_back({i, map_.piece_sources[i / 2] + i % 2, 1});
    // A round strand already has the half of its moment's field that lies within it.
    if (plan.screens) own_[i] = kernels::mu0 / (2 * piece.volume);
    for (std::size_t term = 0; term < of_terms_.size(); ++term) {
      for (const std::size_t site : piece.sites)
        of_terms_[term][i] +=
            inductance.terms()[term][site][i % 2] / static_cast<double>(piece.sites.size());
    }
    if (i % 2 == 0) strand_areas_.push_back(area_of(plan.strand_of(piece.sites[0])) / kernels::mu0);
  }
  if (cables != nullptr) share_out_cables();
  std::size_t unknown = first_mode_;
  for (const Body& body : map_.bodies) {
    for (std::size_t k = 0; k < body.modes.size(); ++k)
      shares_.push_back({unknown++, body.first + k, 1});
  }
  committed_.slopes.resize(plan.imposed_currents ? 0 : sections.size() * size_);
  reset();
}

void FieldStage::share_out_cables() {
  const Coil& coil = plan_.coil;
  std::vector<std::map<std::size_t, double>> pieces_of(coil.turns.size());
  for (std::size_t p = 0; p < map_.pieces.size(); ++p) {
    for (const std::size_t site : map_.pieces[p].sites) {
      const std::size_t turn = coil.sites[site].turn;
      pieces_of[turn][p] += 1 / static_cast<double>(coil.turns[turn].sites.size());
    }
  }
  for (std::size_t i = first_cable_; i < first_mode_; ++i) {
    const std::size_t turn = (i - first_cable_) / 2, first = shares_.size();
    const Place direction = coil.turns[turn].axis() * (i % 2 == 0 ? Place(0, 1) : 1);
    for (const auto& [p, share] : pieces_of[turn]) {
      const std::array parts{share * direction.real(), share * direction.imag()};
      for (std::size_t axis = 0; axis < parts.size(); ++axis) {
        shares_.push_back({i, map_.piece_sources[p] + axis, parts[axis]});
      }
    }
    const std::vector<std::size_t>& sites = coil.turns[turn].sites;
    for (std::size_t term = 0; term < of_terms_.size(); ++term) {
      for (const std::size_t site : sites) {
        const Vector& field = inductance_.terms()[term][site];
        of_terms_[term][i] +=
            (Place(field[0], field[1]) / direction).real() / static_cast<double>(sites.size());
      }
    }
    for (const Share& a : std::span(shares_).subspan(first)) {
      for (const Share& b : std::span(shares_).subspan(first))
        own_[i] += a.weight * b.weight * map_.at(a.source, b.source);
    }
  }
  if (!plan_.screens) return;
  // The map cannot tell apart the cables of a merged piece. As far as a cable shares its pieces,
  // its loops also have the field that they would make alone.
  Numbers fields(first_mode_ - first_cable_);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Outline own(plan_, coil.turns[i / 2]);
    const double thickness = std::midpoint(own.thickness[0], own.thickness[1]);
    const double alone =
        kernels::mu0 / (coil.length_of(coil.turns[i / 2]) * (own.width + thickness) *
                        (i % 2 == 0 ? own.width : thickness));
    double strands = 0;
    for (const auto& [p, share] : pieces_of[i / 2])
      strands += static_cast<double>(map_.pieces[p].sites.size());
    fields[i] = own_[first_cable_ + i] +
                alone * (1 - static_cast<double>(coil.turns[i / 2].sites.size()) / strands);
  }
  cables_->take_own_fields(fields);
}

PieceFields::Setup FieldStage::setup(const TurnLayout& layout) const {
  const Coil& coil = plan_.coil;
  std::vector<std::int32_t> piece_of_site(coil.sites.size());
  for (std::size_t p = 0; p < map_.pieces.size(); ++p) {
    for (const std::size_t site : map_.pieces[p].sites)
      piece_of_site[site] = static_cast<std::int32_t>(p);
  }
  Numbers lengths;
  for (const Turn& turn : coil.turns) {
    const bool is_magnetized =
        plan_.losses.magnetization && plan_.strand_of(turn).has_magnetization();
    lengths.push_back(is_magnetized ? coil.length_of(turn) / static_cast<double>(coil.slices) : 0);
  }
  PieceFields::Setup setup{map_.pieces.size(),       std::vector<std::int32_t>(layout.points(), -1),
                           Numbers(layout.points()), map_.first_columns,
                           map_.row_starts,          map_.entries};
  layout.for_each_point([&](std::size_t site, std::size_t, std::size_t point) {
    setup.piece_of_point[point] = piece_of_site[site];
    setup.lengths[point] = lengths[coil.sites[site].turn];
  });
  return setup;
}

void FieldStage::attach(PieceFields* device) {
  device_ = device;
  map_.entries = {};
}

void FieldStage::reset() {
  const Numbers zeros(size_);
  committed_ = {zeros,
                zeros,
                zeros,
                zeros,
                zeros,
                zeros,
                {map_.pieces.size(), Numbers(size_ + map_.pieces.size())},
                Numbers(committed_.slopes.size()),
                zeros,
                zeros};
  metal_.reset();
}

FieldStage::Numbers FieldStage::from_leader(const std::function<Numbers()>& find) const {
  if (ranks_.size() == 1) return find();
  Numbers found;
  ranks_.on_leader([&] { found = find(); });
  return from_bytes<double>(ranks_.broadcast(to_bytes(found)));
}

FieldStage::Numbers FieldStage::product(std::span<const double> answer) const {
  Numbers sources(map_.sources);
  for (const auto& [unknown, source, weight] : shares_) sources[source] += weight * answer[unknown];
  const Numbers fields = from_leader([&] { return device_->product(sources); });
  Numbers felt(size_);
  for (const auto& [unknown, source, weight] : shares_) felt[unknown] += weight * fields[source];
  for (std::size_t i = 0; i < first_mode_; ++i) felt[i] -= own_[i] * answer[i];
  return felt;
}

FieldStage::Numbers FieldStage::applied_by(std::span<const double> weights,
                                           Currents currents) const {
  Numbers applied(size_);
  for (std::size_t term = 0; term < of_terms_.size(); ++term)
    add_times(applied, weights[term], of_terms_[term]);
  std::span modes = std::span(applied).subspan(first_mode_);
  for (const Body& body : map_.bodies) {
    const std::size_t count = body.modes.size();
    for (std::size_t s = 0; s < currents.size(); ++s)
      add_times(modes.first(count), currents[s], std::span(body.linkages).subspan(s * count));
    modes = modes.subspan(count);
  }
  return applied;
}

void FieldStage::find_residual() {
  residual_ = product(tried_.answer);
  for (const Numbers* part : {&tried_.felt, &tried_.offset, &tried_.arrears})
    add_times(residual_, -1, *part);
}

void FieldStage::step_linear_sources() {
  const std::span answer = tried_.answer;
  const std::span stiffness = std::span(tried_.stiffness.values).subspan(map_.pieces.size());
  if (cables_ != nullptr) {
    cables_->trial_within(dt_, weights_, std::span(tried_.felt).subspan(first_cable_));
    cables_->tell_moments(answer.subspan(first_cable_), stiffness.subspan(first_cable_));
  }
  Numbers fluxes = tried_.felt;
  add_times(fluxes, 1, tried_.applied);
  metal_.trial(std::span(fluxes).subspan(first_mode_), answer.subspan(first_mode_),
               stiffness.subspan(first_mode_));
}

FieldStage::Numbers FieldStage::progress() const {
  Numbers progress(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    const double felt = tried_.felt[i], applied = tried_.applied[i];
    const double change = dt_ > 0 ? felt - committed_.felt[i] + applied - committed_.applied[i]
                                  : initial_share * (felt + residual_[i]);
    const double least = least_of_felt * std::abs(felt) + least_of_applied * std::abs(applied);
    progress[i] = std::copysign(std::max(std::abs(change), least), change);
  }
  return progress;
}

void FieldStage::begin(double dt, Currents start, Currents end) {
  dt_ = dt;
  last_miss_ = HUGE_VAL;
  damping_ = 1;
  weights_ = inductance_.field_weights(end);
  metal_.begin(dt, std::midpoint(inductance_.effective(start), inductance_.effective(end)));
  tried_ = committed_;
  tried_.applied = applied_by(weights_, end);
  tried_.patience = std::max(committed_.patience - dt, dt);
  for (double& own : tried_.arrears)
    own *= dt < committed_.patience ? 1 - dt / committed_.patience : 0;
  add_times(tried_.felt, dt, committed_.felt_rate);
  // The strands go on as they did, and answer what the field does beyond its own last course.
  Numbers beyond = tried_.applied;
  add_times(beyond, -1, committed_.applied);
  add_times(beyond, -dt, committed_.applied_rate);
  add_times(tried_.answer, dt, committed_.answer_rate);
  add_times(tried_.answer, -1, tried_.stiffness.times(beyond));
  step_linear_sources();
  find_residual();
  improve(1);
}

void FieldStage::improve(double share) {
  const Stiffness root = tried_.stiffness.root();
  SplitSquares enough = squares_of(root.times(progress()), root.pairs);
  const SplitSquares first = squares_of(root.times(residual_), root.pairs);
  for (std::size_t kind = 0; kind < enough.size(); ++kind) {
    enough[kind] = std::max(enough[kind] * std::pow(solved_within * allowed_miss[kind], 2),
                            1e-10 * (first[0] + first[1]));
  }
  add_times(tried_.felt, share,
            relax(
                root, [&](auto answer) { return product(answer); }, residual_, enough));
  step_linear_sources();
  if (device_ != nullptr)
    device_->apply(
        {tried_.felt.begin(), tried_.felt.begin() + static_cast<std::ptrdiff_t>(first_cable_)});
}

double FieldStage::judge() {
  const Numbers sums = from_leader([&] { return device_->sums(); });
  for (std::size_t p = 0; p < map_.pieces.size(); ++p) {
    const std::span own = std::span(sums).subspan(p * static_cast<std::size_t>(OfPiece::count));
    std::copy_n(own.begin(), 2, &tried_.answer[2 * p]);
    for (std::size_t part = 0; part < 3; ++part)
      tried_.stiffness.values[3 * p + part] =
          -strand_areas_[p] * own[static_cast<std::size_t>(OfPiece::xx) + part];
  }
  find_residual();

  // Strands that are saturated hardly answer a field, but their loss still follows it.
  Stiffness weights = tried_.stiffness;
  for (std::size_t p = 0; p < weights.pairs; ++p)
    std::ranges::copy(std::array{map_.pieces[p].volume, 0.0, map_.pieces[p].volume},
                      &weights.values[3 * p]);
  weights = weights.root();
  const SplitSquares left = squares_of(weights.times(residual_), weights.pairs);
  const SplitSquares scale = squares_of(weights.times(progress()), weights.pairs);
  double miss = 0;
  for (std::size_t kind = 0; kind < left.size(); ++kind) {
    if (left[kind] != 0)
      miss = std::max(std::sqrt(left[kind] / scale[kind]) / allowed_miss[kind], miss);
  }
  // Friction has corners, about which Newton's method can go round.
  if (last_miss_ > 1 && miss > 0.8 * last_miss_) damping_ = std::max(damping_ / 2, 0.25);
  return last_miss_ = miss;
}

void FieldStage::correct() {
  if (last_miss_ > 1) improve(damping_);
}

void FieldStage::complete(Currents currents, CoilResponse& response) {
  response.metal_power = metal_.power();
  response.stored_energy +=
      metal_.stored_energy() +
      (dot_product(tried_.answer, tried_.felt) - dot_product(tried_.answer, residual_)) / 2;
  if (tried_.slopes.empty()) return;

  const std::size_t sections = currents.size();
  std::vector<Numbers> weights(sections, Numbers(of_terms_.size()));
  for (std::size_t slope = 0; slope < sections; ++slope) {
    Numbers alone(sections);
    alone[slope] = 1;
    const Numbers parts = inductance_.by_section(alone),
                  own = inductance_.slope_weights(currents, slope);
    for (std::size_t s = 0; s < sections; ++s) add_times(weights[s], parts[s], own);
  }
  const Stiffness root = tried_.stiffness.root();
  const auto modes = [&](const Numbers& all) { return std::span(all).subspan(first_mode_); };
  std::vector<Numbers> applied, opposed;  // by an ampere, and minus the answer to that alone
  for (std::size_t s = 0; s < sections; ++s) {
    Numbers alone(sections);
    alone[s] = 1;
    const Numbers& own = applied.emplace_back(applied_by(weights[s], alone));
    const Numbers scaled = root.times(own);
    opposed.push_back(root.times(scaled));
    const std::span felt = std::span(tried_.slopes).subspan(s * size_, size_);
    Numbers answer(size_);
    add_times(answer, -1, opposed[s]);
    add_times(answer, -1, root.times(root.times(felt)));
    Numbers residual = product(answer);
    add_times(residual, -1, felt);
    const double enough = slopes_within * slopes_within * dot_product(scaled, scaled);
    add_times(felt, 1,
              relax(root, [&](auto more) { return product(more); }, residual, {enough, enough}));
    response.moment_flux[s] += dot_product(modes(own), modes(tried_.answer));
  }
  for (std::size_t a = 0; a < sections; ++a) {
    for (std::size_t b = 0; b < sections; ++b) {
      const double change = dot_product(opposed[a], std::span(tried_.slopes).subspan(b * size_)) +
                            dot_product(modes(opposed[a]), modes(applied[b]));
      response.moment_slope[a * sections + b] -= change / 2;
      response.moment_slope[b * sections + a] -= change / 2;
    }
  }
}

void FieldStage::commit() {
  const auto rate = [&](Numbers State::*which) {
    Numbers rates(size_);
    for (std::size_t i = 0; i < size_ && dt_ > 0; ++i)
      rates[i] = ((tried_.*which)[i] - (committed_.*which)[i]) / dt_;
    return rates;
  };
  tried_.felt_rate = rate(&State::felt);
  tried_.applied_rate = rate(&State::applied);
  tried_.answer_rate = rate(&State::answer);
  add_times(dt_ > 0 ? tried_.arrears : tried_.offset, 1, residual_);
  committed_ = tried_;
  metal_.commit();
}

std::vector<Carried> FieldStage::carried() {
  std::vector<Carried> all{{"felt", &committed_.felt},
                           {"applied", &committed_.applied},
                           {"answer", &committed_.answer},
                           {"felt_rate", &committed_.felt_rate},
                           {"applied_rate", &committed_.applied_rate},
                           {"answer_rate", &committed_.answer_rate},
                           {"stiffness", &committed_.stiffness.values},
                           {"offset", &committed_.offset},
                           {"arrears", &committed_.arrears},
                           {"patience", &committed_.patience}};
  if (!committed_.slopes.empty()) all.push_back({"slopes", &committed_.slopes});
  if (!map_.bodies.empty()) carry(all, "metal", metal_.carried());
  return all;
}

}  // namespace rohf
