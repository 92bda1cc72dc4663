#include "host/app/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cstring>

#include "rohf/error.hpp"

namespace rohf::app {
namespace {

std::atomic<bool> signalled = false;

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void tell(std::string_view line) {
  std::fprintf(stderr, "%.*s\n", static_cast<int>(line.size()), line.data());
}

void ProgressBar::show(std::size_t done, std::size_t total) {
  const Clock::time_point now = Clock::now();
  if (started_ == Clock::time_point()) {
    started_ = now;
    first_done_ = done;
  }
  if (isatty(STDERR_FILENO) == 0 || done == first_done_ ||
      now - drawn_ < std::chrono::milliseconds(100))
    return;
  constexpr std::size_t width = 30;
  const double each = std::chrono::duration<double>(now - started_).count() /
                      static_cast<double>(done - first_done_);
  const auto left = static_cast<long>(each * static_cast<double>(total - done) + 1);
  std::fputs(fmt::format("\r[{:{}}] {} {} of {}, {}:{:02}:{:02} left\x1b[K",
                         std::string(width * done / total, '#'), width, noun_, done, total,
                         left / 3600, left / 60 % 60, left % 60)
                 .c_str(),
             stderr);
  drawn_ = now;
  visible_ = true;
}

void ProgressBar::clear() {
  if (visible_) std::fputs("\r\x1b[K", stderr);
  visible_ = false;
}

SignalWatch::SignalWatch() {
  signalled = false;
  struct sigaction action {};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, &previous_interrupt_);
  sigaction(SIGTERM, &action, &previous_terminate_);
}

SignalWatch::~SignalWatch() {
  sigaction(SIGINT, &previous_interrupt_, nullptr);
  sigaction(SIGTERM, &previous_terminate_, nullptr);
}

bool SignalWatch::interrupted() { return signalled; }

}  // namespace rohf::app
