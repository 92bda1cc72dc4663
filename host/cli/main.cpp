#include "host/cli/cli.hpp"
#include "host/formats/hdf5.hpp"

int main(int argc, char** argv) {
  rohf::hdf5::skip_clean_up_at_exit();
  return rohf::cli::main({argv + 1, argv + argc}, *rohf::cli::join_ranks());
}
