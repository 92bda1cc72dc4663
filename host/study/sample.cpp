#include "host/study/sample.hpp"

#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <random>

#include "host/base/limits.hpp"

namespace rohf::study {
namespace {

/// The value that a standard normal one stays below with a probability.
double normal_quantile(double probability) {
  double low = -10, high = 10;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (std::erfc(-middle / std::numbers::sqrt2) / 2 < probability ? low : high) = middle;
  }
  return low;
}

std::function<double(double)> parse_quantiles(const Yaml& yaml) {
  const std::vector<std::string> laws{"normal", "uniform", "log_uniform"};
  yaml.allow(laws);
  const std::string law = yaml.one_of(laws);
  const std::vector<double> pair = yaml[law].numbers({-1e30, 1e30});
  const char* shape = law == "normal" ? "[mean, standard deviation]" : "[lowest, highest]";
  if (pair.size() != 2 || (law == "normal" ? pair[1] <= 0 : pair[1] <= pair[0]))
    yaml[law].fail(fmt::format("must be {}, with some spread", shape));
  const double a = pair[0], b = pair[1];
  if (law == "normal") return [=](double p) { return a + b * normal_quantile(p); };
  if (law == "uniform") return [=](double p) { return std::lerp(a, b, p); };
  if (a <= 0) yaml[law].fail("must have both ends above 0");
  return [=](double p) { return a * std::pow(b / a, p); };
}

}  // namespace

Sample::Sample(const Yaml& yaml) {
  yaml.allow({"count", "seed", "keys"});
  draws.resize(yaml["count"].count(1, limits::members));
  const std::size_t seed = yaml.count("seed", 0, UINT32_MAX, 1);
  if (yaml["keys"].entries().empty()) yaml["keys"].fail("needs a key to draw");
  for (const auto& [path, law] : yaml["keys"].entries()) {
    paths.push_back(path);
    const auto quantile = parse_quantiles(law);
    // The standard fixes the generator's numbers, but not what its distributions make of them.
    std::vector<std::uint32_t> words{static_cast<std::uint32_t>(seed)};
    for (const unsigned char letter : path) words.push_back(letter);
    std::seed_seq sequence(words.begin(), words.end());
    std::mt19937_64 random(sequence);
    std::vector<double> parts(draws.size());
    std::iota(parts.begin(), parts.end(), 0);
    for (std::size_t i = parts.size(); i > 1; --i) std::swap(parts[i - 1], parts[random() % i]);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double within = std::ldexp(static_cast<double>(random() >> 12) + 0.5, -52);
      draws[i].push_back(quantile((parts[i] + within) / static_cast<double>(parts.size())));
    }
  }
}

}  // namespace rohf::study
