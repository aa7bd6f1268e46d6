// The common algorithms, on a whole `List` or `std::vector`.
//
// Each is one function. Its twin in <algorithm> is 8 to 45 for every lambda, without optimisation,
// and <ranges> takes a second to parse.
#pragma once

#include <cstddef>

#include "gwplace/detail/util/list.hpp"

namespace gwplace::detail {

/// The first item that passes, or the end.
template <class Items, class Test> auto find_where(Items&& items, Test test) {
  auto at = items.begin();
  while (at != items.end() && !test(*at)) {
    ++at;
  }
  return at;
}

template <class Items, class Test> bool any_of(const Items& items, Test test) {
  for (const auto& item : items) {
    if (test(item)) {
      return true;
    }
  }
  return false;
}

template <class Items, class Test> bool all_of(const Items& items, Test test) {
  for (const auto& item : items) {
    if (!test(item)) {
      return false;
    }
  }
  return true;
}

template <class Items, class Value> bool contains(const Items& items, const Value& value) {
  for (const auto& item : items) {
    if (item == value) {
      return true;
    }
  }
  return false;
}

/// `more` must be another list.
template <class Items, class More> void append(Items& items, const More& more) {
  for (const auto& item : more) {
    items.push_back(item);
  }
}

/// The others keep their order. Each item is tested once, in that order.
template <class Items, class Test> void erase_where(Items& items, Test test) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (!test(items[k]) && kept++ != k) {
      items[kept - 1] = static_cast<typename Items::value_type&&>(items[k]);
    }
  }
  while (items.size() > kept) {
    items.pop_back();
  }
}

/// A merge sort, so equal items keep their order.
template <class Items, class Less> void sort_stably(Items& items, Less less) {
  using Item = typename Items::value_type;
  const std::size_t size = items.size();
  if (size < 2) {
    return;
  }
  Item* const at = &items[0];
  List<Item> left;
  left.reserve(size);
  for (std::size_t run = 1; run < size; run *= 2) {
    for (std::size_t middle = run; middle < size; middle += 2 * run) {
      Item* to = at + middle - run;
      Item* right = at + middle;
      Item* const end = at + (middle + run < size ? middle + run : size);
      left.clear();
      for (Item* item = to; item != right; ++item) {
        left.emplace_back(static_cast<Item&&>(*item));
      }
      for (Item* next = left.begin(); next != left.end();) {
        *to++ = static_cast<Item&&>(right != end && less(*right, *next) ? *right++ : *next++);
      }
    }
  }
}

} // namespace gwplace::detail
