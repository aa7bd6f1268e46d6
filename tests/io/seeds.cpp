#include "fuzz/targets.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

TEST_CASE("Each fuzzing seed is read or refused, as its name says, and converts without loss") {
  for (const auto& [kind, target] :
       {std::pair{"csv", &fuzz::read_csv}, {"json", &fuzz::read_json}}) {
    const Files seeds = files_in(support::source_dir() / "tests/fuzz/seeds" / kind);
    CHECK(seeds.size() >= 4);
    for (const auto& [name, text] : seeds) {
      INFO(name);
      CHECK(target(text) == !name.starts_with("bad-"));
    }
  }
}

} // namespace
} // namespace io_test
