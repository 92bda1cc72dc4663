#pragma once

/// Work on rows of numbers. A job has so many items(), in any order, and a team works through each.
///
/// On a GPU a team is a warp, whose members each have one lane. On the CPU it is one thread, with
/// several vectors of lanes. Its type has:
///
///     Real, width             a member's numbers, and the lanes of all members together
///     first()                 a member takes a row's places from here on, `width` apart
///     count_from(i)           each lane's place, where the member's first is i
///     each_lane(i, f)         f(place) for each of those
///     load(p), store(p, x)    of whole lanes; a load widens floats
///     store(p, x, n)          of the first n only
///     sum(x), highest(x)      over all lanes of all members, which each get the result
///     wait(), leads()         until all members are here, and whether this is the first

#include <variant>

#include "kernels/cell_job.hpp"
#include "kernels/field_jobs.hpp"
#include "kernels/heater_job.hpp"

namespace rohf::kernels {

struct TeamJob : std::variant<TableJob, HeaterJob, CellJob, ProductJob> {
  using variant::variant;
};

}  // namespace rohf::kernels
