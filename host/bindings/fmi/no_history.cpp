// A magnet takes no history, so a unit leaves HDF5 out, and with it some thirty libraries that
// could clash with those of its master.

#include "host/read/history_file.hpp"

namespace rohf {

std::shared_ptr<const History> open_history(const NamedFile& file, std::size_t /*points*/,
                                            Reading& /*reading*/) {
  throw InputError(file.path.string() + " is a history, which a unit cannot read");
}

}  // namespace rohf
