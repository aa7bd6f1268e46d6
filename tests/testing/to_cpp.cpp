#include <fstream>
#include <sstream>
#include <string>

#include "gwplace/testing.hpp"
#include "support/catch.hpp"

namespace {

std::string printed_text(const char* name) {
  std::ostringstream text;
  text << std::ifstream(support::source_dir() / "tests/testing" / name).rdbuf();
  return text.str();
}

} // namespace

TEST_CASE("Printed C++ with every feature compiles, and prints as itself") {
#include "testing/printed_full.inc"
  CHECK(gwplace::testing::to_cpp(instance) == printed_text("printed_full.inc"));
}

TEST_CASE("Printed C++ of an empty instance compiles") {
#include "testing/printed_empty.inc"
  CHECK(gwplace::testing::to_cpp(instance) == printed_text("printed_empty.inc"));
}
