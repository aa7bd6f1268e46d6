// A vector for gwplace's own records, which is cheap to compile.
//
// Without optimisation, each further type in a `std::vector` costs a host about 85 functions, and
// the solvers have over a hundred such types. Here it costs about 15. So a list of a type from
// `detail` is a `List`. Lists of standard and public types stay `std::vector`.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <new>

// It checks its bounds where the standard library is asked to.
#ifdef _GLIBCXX_ASSERTIONS
#define GWPLACE_CHECKED(item) ((item) >= first_ && (item) < last_ ? (item) : (std::abort(), first_))
#else
#define GWPLACE_CHECKED(item) (item)
#endif

namespace gwplace::detail {

/// Its members do what those of `std::vector` do, for items whose moves do not throw. It casts
/// where that would call `std::move`, since each such call is one more function.
template <class T> class List {
public:
  using value_type = T;

  List() = default;
  // These delegate, so that the destructor cleans up after an exception.
  explicit List(std::size_t count) : List() { fill_to(count); }
  List(std::size_t count, const T& item) : List() { fill_to(count, item); }
  List(std::initializer_list<T> items) : List() { copy(items.begin(), items.end()); }
  List(const List& other) : List() { copy(other.first_, other.last_); }
  List(List&& other) noexcept : first_(other.first_), last_(other.last_), room_(other.room_) {
    other.first_ = other.last_ = other.room_ = nullptr;
  }

  List& operator=(const List& other) {
    if (this != &other) {
      clear();
      copy(other.first_, other.last_);
    }
    return *this;
  }

  List& operator=(List&& other) noexcept {
    List taken(static_cast<List&&>(other)); // First, since one of these items may own it.
    clear();
    ::operator delete(static_cast<void*>(first_));
    first_ = taken.first_;
    last_ = taken.last_;
    room_ = taken.room_;
    taken.first_ = taken.last_ = nullptr;
    return *this;
  }

  ~List() {
    clear();
    ::operator delete(static_cast<void*>(first_));
  }

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(last_ - first_); }
  [[nodiscard]] bool empty() const { return first_ == last_; }
  [[nodiscard]] T* begin() { return first_; }
  [[nodiscard]] T* end() { return last_; }
  [[nodiscard]] const T* begin() const { return first_; }
  [[nodiscard]] const T* end() const { return last_; }
  [[nodiscard]] T& front() { return *GWPLACE_CHECKED(first_); }
  [[nodiscard]] T& back() { return *GWPLACE_CHECKED(last_ - 1); }
  [[nodiscard]] const T& front() const { return *GWPLACE_CHECKED(first_); }
  [[nodiscard]] const T& back() const { return *GWPLACE_CHECKED(last_ - 1); }
  T& operator[](std::size_t k) { return *GWPLACE_CHECKED(first_ + k); }
  const T& operator[](std::size_t k) const { return *GWPLACE_CHECKED(first_ + k); }

  void reserve(std::size_t count) {
    if (count <= static_cast<std::size_t>(room_ - first_)) {
      return;
    }
    constexpr std::size_t each = sizeof(T); // NOLINT(bugprone-sizeof-expression): of any T
    if (count > static_cast<std::size_t>(-1) / 4 / each) {
      throw std::bad_array_new_length();
    }
    T* const first = static_cast<T*>(::operator new(count* each));
    T* last = first;
    for (T* item = first_; item != last_; ++item) {
      ::new (static_cast<void*>(last++)) T(static_cast<T&&>(*item));
      item->~T();
    }
    ::operator delete(static_cast<void*>(first_));
    first_ = first;
    last_ = last;
    room_ = first + count;
  }

  /// The arguments may refer to an item of this list.
  template <class... Arguments> T& emplace_back(Arguments&&... arguments) {
    if (last_ != room_) {
      ::new (static_cast<void*>(last_)) T(static_cast<Arguments&&>(arguments)...);
    } else {
      T item = T(static_cast<Arguments&&>(arguments)...);
      reserve(2 * size() + 1);
      ::new (static_cast<void*>(last_)) T(static_cast<T&&>(item));
    }
    return *last_++;
  }

  void push_back(const T& item) { emplace_back(item); }
  void push_back(T&& item) { emplace_back(static_cast<T&&>(item)); }

  void pop_back() {
    last_ = GWPLACE_CHECKED(last_ - 1);
    last_->~T();
  }

  T* insert(const T* at, T item) {
    const std::ptrdiff_t k = at - first_;
    emplace_back(static_cast<T&&>(item));
    T added(static_cast<T&&>(last_[-1]));
    for (T* to = last_ - 1; to != first_ + k; --to) {
      *to = static_cast<T&&>(to[-1]);
    }
    first_[k] = static_cast<T&&>(added);
    return first_ + k;
  }

  void erase(T* at) {
    for (T* to = GWPLACE_CHECKED(at); to + 1 != last_; ++to) {
      *to = static_cast<T&&>(to[1]);
    }
    pop_back();
  }

  void clear() {
    for (T* item = first_; item != last_; ++item) {
      item->~T();
    }
    last_ = first_;
  }

  // Unlike with a `std::vector`, `item` must not be in this list.
  void resize(std::size_t count) { fill_to(count); }
  void resize(std::size_t count, const T& item) { fill_to(count, item); }
  void assign(std::size_t count, const T& item) {
    clear();
    fill_to(count, item);
  }

  bool operator==(const List& other) const {
    bool same = size() == other.size();
    for (std::size_t k = 0; same && k < size(); ++k) {
      same = first_[k] == other.first_[k];
    }
    return same;
  }

private:
  /// Into a list that is empty.
  void copy(const T* first, const T* last) {
    reserve(static_cast<std::size_t>(last - first));
    for (; first != last; ++last_) {
      ::new (static_cast<void*>(last_)) T(*first++);
    }
  }

  template <class... Item> void fill_to(std::size_t count, const Item&... item) {
    while (size() > count) {
      pop_back();
    }
    if (count > static_cast<std::size_t>(room_ - first_)) {
      reserve(count > 2 * size() ? count : 2 * size());
    }
    for (T* const last = first_ + count; last_ != last; ++last_) {
      ::new (static_cast<void*>(last_)) T(item...);
    }
  }

  T* first_ = nullptr;
  T* last_ = nullptr;
  T* room_ = nullptr; ///< The end of what is allocated.
};

} // namespace gwplace::detail

#undef GWPLACE_CHECKED
