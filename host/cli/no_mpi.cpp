#include "host/cli/cli.hpp"

std::unique_ptr<rohf::Ranks> rohf::cli::join_ranks() { return std::make_unique<Ranks>(); }
