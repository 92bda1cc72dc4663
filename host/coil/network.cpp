#include "host/coil/network.hpp"

#include <Eigen/SparseCholesky>

namespace rohf {

std::vector<double> inflows(std::span<const Link> links, std::span<const double> potentials) {
  std::vector<double> flows(potentials.size());
  for (const auto& [a, b, conductance] : links) {
    const double flow = conductance * (potentials[b] - potentials[a]);
    flows[a] += flow;
    flows[b] -= flow;
  }
  return flows;
}

std::vector<double> solve_network(std::span<const Link> links, std::span<const double> to_zero,
                                  std::span<const double> sources) {
  const Eigen::Index size = std::ssize(sources);
  std::vector<double> diagonal(to_zero.begin(), to_zero.end());
  std::vector<Eigen::Triplet<double>> lower;
  for (const auto& [a, b, conductance] : links) {
    diagonal[a] += conductance;
    diagonal[b] += conductance;
    lower.emplace_back(std::max(a, b), std::min(a, b), -conductance);
  }
  for (Eigen::Index node = 0; node < size; ++node) lower.emplace_back(node, node, diagonal[node]);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(lower.begin(), lower.end());
  const Eigen::VectorXd potentials =
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(matrix).solve(
          Eigen::Map<const Eigen::VectorXd>(sources.data(), size));
  return {potentials.begin(), potentials.end()};
}

}  // namespace rohf
