#include "gwplace/io/detail/meaning/numerals.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

TEST_CASE("Numbers that show their own decimal mark do not depend on the assumed one") {
  const std::map<std::string, double> cases{{"0.123", 0.123},
                                            {"0,123", 0.123},
                                            {",5", 0.5},
                                            {"5.", 5},
                                            {"1234.567", 1234.567},
                                            {"1.234,5", 1234.5},
                                            {"1,234.567", 1234.567},
                                            {"1.234.567", 1234567},
                                            {"1,234,567", 1234567},
                                            {"1 234,567", 1234.567},
                                            {"12,34,567", 1234567},
                                            {"1,5e3", 1500},
                                            {"-$5", -5},
                                            {"$-5", -5},
                                            {"\u22125", -5},
                                            {"+5", 5}};
  for (const auto& [text, value] : cases) {
    for (const char assumed : {'.', ','}) {
      INFO(text);
      const auto numeral = detail::parse_numeral(text, detail::Unit::money, assumed);
      REQUIRE(numeral);
      CHECK(numeral->value == value);
      CHECK(numeral->doubtful == 0);
    }
  }
  CHECK(detail::parse_numeral("38.123", detail::Unit::degrees, ',').value().value == 38.123);
}

TEST_CASE("Plain numbers are rounded exactly as the standard library rounds them") {
  std::mt19937_64 random(1);
  for (int k = 0; k < 20'000; ++k) {
    std::string text = std::to_string(random() >> (k % 64));
    text.insert(random() % (text.size() + 1), ".");
    if (detail::parse_numeral(text, detail::Unit::ms, '.').value().value != std::stod(text)) {
      FAIL(text);
    }
  }
}

TEST_CASE("Text that is only partly a number is none") {
  for (const char* text :
       {"",      ".",     ",",           "-",     "--5", "1.2.3",     "1,23,4",
        "12 34", "1,2.5", "1.234,567.8", "0x10",  "1e",  "5%",        "5m",
        "5 kg",  "5 k k", "1-2",         "10:30", "$$5", "0,123,456", "1,234,"}) {
    INFO(text);
    CHECK_FALSE(detail::parse_numeral(text, detail::Unit::money, '.'));
  }
}

} // namespace
} // namespace io_test
