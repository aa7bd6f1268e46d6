// How many seeded cases a property tries, and from which seed.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace support {

inline std::uint64_t number_from_environment(const char* name, std::uint64_t usual) {
  const char* text = std::getenv(name);
  return text != nullptr && *text != '\0' ? std::stoull(text) : usual;
}

inline std::uint64_t cases(std::uint64_t usual) {
  return number_from_environment("GWPLACE_TEST_CASES", usual);
}

inline std::uint64_t first_seed() { return number_from_environment("GWPLACE_TEST_SEED", 0); }

} // namespace support
