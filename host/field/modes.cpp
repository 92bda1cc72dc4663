#include "host/field/modes.hpp"

#include <Eigen/Eigenvalues>

namespace rohf {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Faster modes are merged, over a band of time constants of this ratio.
constexpr double band = 5;
/// A band is left out where a drive puts less than the square of this share of its loss.
constexpr double faintest = 1e-2;

/// In the space of all modes, whose time constants rise: each band's part of each drive.
std::vector<VectorXd> merged_modes(const VectorXd& times, Index first, Index end,
                                   const MatrixXd& drives) {
  std::vector<VectorXd> basis;
  while (end > first) {
    Index begin = end - 1;
    while (begin > first && times[begin - 1] * band > times[end - 1]) --begin;
    for (Index drive = 0; drive < drives.cols(); ++drive) {
      VectorXd part = VectorXd::Zero(times.size());
      part.segment(begin, end - begin) = drives.col(drive).segment(begin, end - begin);
      for (const VectorXd& earlier : basis) part -= earlier.dot(part) * earlier;
      if (part.norm() > faintest * drives.col(drive).norm()) basis.push_back(part.normalized());
    }
    end = begin;
  }
  return basis;
}

}  // namespace

Modes Modes::of(std::span<const Filament> filaments, const Mutuals& mutuals, std::size_t slowest,
                std::vector<std::vector<double>> drives) {
  const Index count = std::ssize(filaments);
  // Scaled by these, the currents' squares add up to their loss over the resistivity.
  VectorXd scales(count);
  MatrixXd inductance(count, count);
  MatrixXd driven(count, std::ssize(drives) + 2);
  for (Index i = 0; i < count; ++i) {
    const Filament& own = filaments[i];
    const Place at = own.stroke.middle;
    scales[i] = std::sqrt(own.area / mutuals.length_at(at));
    for (Index j = 0; j <= i; ++j) {
      inductance(i, j) = inductance(j, i) =
          scales[i] * scales[j] *
          (i == j ? mutuals.of(own) : mutuals.between(own.stroke, filaments[j].stroke));
    }
    for (Index drive = 0; drive < std::ssize(drives); ++drive) driven(i, drive) = drives[drive][i];
    driven.row(i).tail(2) << at.real() - filaments[0].stroke.middle.real(),
        at.imag() - filaments[0].stroke.middle.imag();
    driven.row(i) *= scales[i];
  }
  if (!mutuals.is_round()) {
    // The net current becomes a mode of a negative inductance, which is left out below.
    const VectorXd net = scales.normalized();
    inductance -= (inductance * net) * net.transpose();
    inductance -= net * (net.transpose() * inductance);
    inductance -= inductance.norm() * net * net.transpose();
    driven -= net * (net.transpose() * driven);
  }
  const Eigen::SelfAdjointEigenSolver<MatrixXd> all(inductance);
  const Index first = mutuals.is_round() ? 0 : 1;
  const VectorXd times = all.eigenvalues().cwiseMax(1e-9 * all.eigenvalues()[count - 1]);
  Index end = std::max(first, count - static_cast<Index>(slowest));
  while (end > first && times[end - 1] > 0.999 * times[end]) --end;  // twins stay together

  const std::vector<VectorXd> merged =
      merged_modes(times, first, end, all.eigenvectors().transpose() * driven);
  MatrixXd basis = MatrixXd::Zero(count, count - end + std::ssize(merged));
  basis.bottomLeftCorner(count - end, count - end).setIdentity();
  for (Index k = 0; k < std::ssize(merged); ++k) basis.col(count - end + k) = merged[k];
  const Eigen::SelfAdjointEigenSolver<MatrixXd> kept(
      MatrixXd(basis.transpose() * (times.asDiagonal() * basis)));
  const MatrixXd patterns = basis * kept.eigenvectors();
  const MatrixXd currents = (scales.asDiagonal() * (all.eigenvectors() * patterns)).transpose();
  return {{kept.eigenvalues().begin(), kept.eigenvalues().end()},
          {currents.data(), currents.data() + currents.size()}};
}

}  // namespace rohf
