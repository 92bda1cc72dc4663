#include "host/engine/given_ic.hpp"

#include "host/base/root.hpp"

namespace rohf {

void move_to_own_field(Strand& strand, double temperature) {
  Strand given = strand;
  given.magnetization = {};
  given.self_field_model = SelfFieldModel::in_field;
  strand.self_field = fixed_point([&](double field) {
    return surface_field(given, critical_current(given, field, temperature));
  });
  strand.critical_current = critical_current(given, strand.self_field, temperature);
  strand.base_temperature = temperature;
}

}  // namespace rohf
