// MPI's default error handler ends every rank, so its calls return only on success.

#include <mpi.h>

#include <chrono>
#include <numeric>
#include <thread>

#include "host/cli/cli.hpp"

namespace rohf::cli {
namespace {

/// A blocking call would spin, and take a core from a rank that still computes or writes.
void await(MPI_Request request) {
  for (int done = 0, tries = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0; ++tries) {
    if (tries > 1000) std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

class MpiRanks final : public Ranks {
public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
    MPI_Comm_rank(machine, &local_rank_);
    MPI_Comm_size(machine, &local_size_);
    MPI_Comm_free(&machine);
    MPI_Comm_dup(MPI_COMM_WORLD, &failures_);
  }
  ~MpiRanks() override { MPI_Finalize(); }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int local_rank() const override { return local_rank_; }
  [[nodiscard]] int local_size() const override { return local_size_; }

  /// A driver keeps what is gathered at once far below the 2 GiB that an int counts.
  [[nodiscard]] std::vector<std::string> gather(std::string bytes) const override {
    const int count = static_cast<int>(bytes.size());
    std::vector<int> counts(leads() ? size_ : 0);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Igather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
    await(request);
    std::vector<int> starts(counts.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    std::string all(starts.back(), '\0');
    MPI_Igatherv(bytes.data(), count, MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE,
                 0, MPI_COMM_WORLD, &request);
    await(request);
    std::vector<std::string> parts;
    for (std::size_t r = 0; r < counts.size(); ++r) {
      parts.push_back(all.substr(starts[r], counts[r]));
    }
    return parts;
  }

  [[nodiscard]] std::string broadcast(std::string bytes) const override {
    int count = static_cast<int>(bytes.size());
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
    await(request);
    bytes.resize(count);
    if (count > 0) MPI_Bcast(bytes.data(), count, MPI_BYTE, 0, MPI_COMM_WORLD);
    return bytes;
  }

  void send(int rank, const std::string& bytes) const override {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, 0, MPI_COMM_WORLD,
              &request);
    await(request);
  }

  [[nodiscard]] std::optional<std::pair<int, std::string>> receive() const override {
    int has_come = 0;
    MPI_Status status{};
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &has_come, &status);
    if (has_come == 0) return {};
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    std::string bytes(count, '\0');
    MPI_Recv(bytes.data(), count, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return std::pair(status.MPI_SOURCE, bytes);
  }

  [[nodiscard]] bool all_failed() const override {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_, &request);
    int done = 0;
    for (int waits = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0 && waits < 5000;
         ++waits) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return done != 0;
  }
  void abort(int status) const override { MPI_Abort(MPI_COMM_WORLD, status); }

private:
  MPI_Comm failures_ = MPI_COMM_NULL;  ///< apart from the calls that the others may be waiting in
  int rank_ = 0, size_ = 1, local_rank_ = 0, local_size_ = 1;
};

}  // namespace

// Alone, MPI is left out: starting it takes a daemon and a third of a second.
std::unique_ptr<Ranks> join_ranks() {
  return is_launched_with_others() ? std::make_unique<MpiRanks>() : std::make_unique<Ranks>();
}

}  // namespace rohf::cli
