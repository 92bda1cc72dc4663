#pragma once

#include <span>
#include <vector>

namespace rohf {

/// A conductance between two nodes.
struct Link {
  std::size_t a, b;
  double conductance;
};

/// The flow into each node from its links, at these potentials.
std::vector<double> inflows(std::span<const Link> links, std::span<const double> potentials);

/// The potentials at which each node's source leaves through its links and its own conductance to
/// 0, which is positive.
std::vector<double> solve_network(std::span<const Link> links, std::span<const double> to_zero,
                                  std::span<const double> sources);

}  // namespace rohf
