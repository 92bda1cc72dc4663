#include "host/magnet/rank_sums.hpp"

#include "kernels/item_jobs.hpp"

namespace rohf {

std::vector<double> fold_over_ranks(const Ranks& ranks, const std::vector<double>& own, int columns,
                                    std::size_t turns) {
  std::vector<std::vector<double>> by_rank;
  for (const std::string& bytes : ranks.gather(to_bytes(own)))
    by_rank.push_back(from_bytes<double>(bytes));
  if (!ranks.leads()) return {};
  std::vector<double> sums(columns * turns);
  std::vector<double> all;
  for (std::size_t row = 0; row < sums.size(); ++row) {
    for (const std::vector<double>& part : by_rank) {
      const std::size_t slices = part.size() / sums.size();
      all.insert(all.end(), part.data() + row * slices, part.data() + (row + 1) * slices);
    }
  }
  const auto slices = static_cast<std::int32_t>(all.size() / sums.size());
  const std::vector counts(turns, slices);
  std::vector<std::int32_t> firsts(turns);
  for (std::size_t turn = 1; turn < turns; ++turn) firsts[turn] = firsts[turn - 1] + slices;
  const kernels::FoldJob job{columns,
                             kernels::trial_peaks,
                             std::ssize(all) / columns,
                             std::ssize(firsts),
                             firsts.data(),
                             counts.data(),
                             all.data(),
                             sums.data()};
  for (kernels::Index item = 0; item < job.items(); ++item) job(item);
  return sums;
}

}  // namespace rohf
