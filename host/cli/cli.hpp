#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/base/ranks.hpp"

namespace rohf::cli {

/// The `rohf` command, without the program's name. Returns the exit status.
int main(std::vector<std::string> arguments, const Ranks& ranks);

/// Whether mpirun or srun started this process as one of several.
bool is_launched_with_others();

/// The ranks that this process was started with: mpi.cpp has one version, and no_mpi.cpp the other.
std::unique_ptr<Ranks> join_ranks();

}  // namespace rohf::cli
