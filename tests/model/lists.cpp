// The library's own list and algorithms, against those of the standard library.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/random.hpp"
#include "gwplace/detail/util/sequences.hpp"
#include "support/catch.hpp"

namespace lists {

using namespace gwplace::detail;

TEST_CASE("A list does what a vector does, under random changes") {
  Random random(1);
  List<std::string> list;
  std::vector<std::string> twin;
  for (int step = 0; step < 4000; ++step) {
    // Too long to be held in the string itself, so that the sanitizers see each leak.
    const std::string item =
        std::to_string(random.below(9)) + std::string(20, '.') + std::to_string(step);
    const std::size_t count = random.below(30);
    const std::size_t k = random.below(twin.size() + 1);
    const auto at = twin.begin() + static_cast<std::ptrdiff_t>(k);
    const auto is_odd = [](const std::string& text) { return text.back() % 2 == 1; };
    const auto by_first = [](const std::string& a, const std::string& b) { return a[0] < b[0]; };
    switch (const std::size_t change = random.below(12); k == twin.size() ? change % 8 : change) {
    case 0: list.push_back(item), twin.push_back(item); break;
    case 1: list.resize(count, item), twin.resize(count, item); break;
    case 2: list.insert(list.begin() + k, item), twin.insert(at, item); break;
    case 3: list = List<std::string>(list); break;
    case 4: erase_where(list, is_odd), std::erase_if(twin, is_odd); break;
    case 5:
      sort_stably(list, by_first), std::stable_sort(twin.begin(), twin.end(), by_first);
      break;
    case 6:
      append(list, List<std::string>(count, item)), twin.insert(twin.end(), count, item);
      break;
    case 7: list.reserve(count); break;
    case 8: list.erase(list.begin() + k), twin.erase(at); break;
    case 9: list.push_back(list[k]), twin.push_back(twin[k]); break;
    case 10: list.pop_back(), twin.pop_back(); break;
    default: list.assign(k, item), twin.assign(k, item);
    }
    REQUIRE(std::equal(list.begin(), list.end(), twin.begin(), twin.end()));
    REQUIRE(any_of(list, is_odd) == std::any_of(twin.begin(), twin.end(), is_odd));
    REQUIRE(all_of(list, is_odd) == std::all_of(twin.begin(), twin.end(), is_odd));
    REQUIRE(contains(list, item) == (std::count(twin.begin(), twin.end(), item) > 0));
    REQUIRE(find_where(list, is_odd) - list.begin() ==
            std::find_if(twin.begin(), twin.end(), is_odd) - twin.begin());
  }
}

struct Branch {
  std::shared_ptr<int> counted;
  List<Branch> below{};
};

TEST_CASE("A list can take over one that its own item holds") {
  const auto counted = std::make_shared<int>();
  List<Branch> list{{counted, {{counted}, {counted}}}};
  list = std::move(list[0].below);
  CHECK(list.size() == 2);
  CHECK(counted.use_count() == 3);
}

struct Fragile {
  explicit Fragile(std::shared_ptr<int> copies) : left(std::move(copies)) {}
  Fragile(Fragile&&) noexcept = default;
  Fragile(const Fragile& other) : left(other.left) {
    if (--*left < 0) {
      throw std::runtime_error("no copy is left");
    }
  }

  std::shared_ptr<int> left;
};

TEST_CASE("A list that cannot be made leaves nothing behind") {
  const auto copies = std::make_shared<int>(7);
  const List<Fragile> list(5, Fragile(copies));
  CHECK_THROWS_AS(List<Fragile>(list), std::runtime_error);
  CHECK(copies.use_count() == 6);
  CHECK_THROWS_AS(List<double>(SIZE_MAX / 8 + 2), std::bad_alloc);
}

} // namespace lists
