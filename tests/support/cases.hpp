// How many seeded cases a property tries, and from which seed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace support {

inline std::uint64_t number_from_environment(const char* name, std::uint64_t usual) {
  const char* text = std::getenv(name);
  return text != nullptr && *text != '\0' ? std::stoull(text) : usual;
}

/// CI tries all of a family's `full` number of cases, and `./dev test` a fifth of a large one.
inline std::uint64_t cases(std::uint64_t full) {
  const bool thorough = number_from_environment("GWPLACE_TEST_THOROUGH", 0) != 0;
  return number_from_environment("GWPLACE_TEST_CASES",
                                 thorough ? full
                                          : std::min(full, std::max<std::uint64_t>(20, full / 5)));
}

inline std::uint64_t first_seed() { return number_from_environment("GWPLACE_TEST_SEED", 0); }

} // namespace support
