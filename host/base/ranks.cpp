#include "host/base/ranks.hpp"

#include "rohf/error.hpp"

namespace rohf {

std::vector<std::string> Ranks::gather(std::string bytes) const {
  std::vector<std::string> all;
  all.push_back(std::move(bytes));
  return all;
}

std::string Ranks::first_of(std::string message) const {
  std::string first;
  for (std::string& other : gather(std::move(message))) {
    if (first.empty()) first = std::move(other);
  }
  return broadcast(std::move(first));
}

void Ranks::together(const std::function<void()>& action) const {
  if (size() == 1) return action();
  std::string failure;  // its kind, then its text
  try {
    action();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const std::bad_alloc&) {
    failure = "Eout of memory";
  } catch (const std::exception& error) {
    failure = std::string("E") + error.what();
  }
  failure = first_of(std::move(failure));
  if (failure.starts_with('I')) throw InputError(failure.substr(1));
  if (!failure.empty()) throw Error(failure.substr(1));
}

void Ranks::on_leader(const std::function<void()>& action) const {
  together([&] {
    if (leads()) action();
  });
}

bool Ranks::any(bool flag) const { return !first_of(flag ? "yes" : "").empty(); }

}  // namespace rohf
