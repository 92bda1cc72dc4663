#include "host/cli/cli.hpp"

int main(int argc, char** argv) {
  return rohf::cli::main({argv + 1, argv + argc}, *rohf::cli::join_ranks());
}
