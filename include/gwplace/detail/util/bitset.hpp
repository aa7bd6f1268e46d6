// A set of small integers, sized at run time.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"

namespace gwplace::detail {

/// Operations on two sets need equal sizes.
class Bitset {
public:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64;

  class Iterator {
  public:
    explicit Iterator(const std::vector<Word>& words)
        : words_(&words), rest_(words.empty() ? 0 : words[0]) {
      settle();
    }
    std::size_t operator*() const { return first_of(at_, rest_); }
    Iterator& operator++() {
      rest_ &= rest_ - 1;
      settle();
      return *this;
    }
    bool operator==(std::nullptr_t) const { return rest_ == 0; }

  private:
    void settle() {
      while (rest_ == 0 && ++at_ < words_->size()) {
        rest_ = (*words_)[at_];
      }
    }

    const std::vector<Word>* words_;
    std::size_t at_ = 0;
    Word rest_;
  };

  Bitset() = default;
  explicit Bitset(std::size_t size) : words_((size + word_bits - 1) / word_bits) {}

  /// The least member that `bits`, word number `word` of a set, holds.
  GWPLACE_LAZY static std::size_t first_of(std::size_t word, Word bits) {
    return word * word_bits + static_cast<std::size_t>(std::countr_zero(bits));
  }

  [[nodiscard]] Iterator begin() const { return Iterator(words_); }
  [[nodiscard]] static std::nullptr_t end() { return nullptr; }
  [[nodiscard]] const std::vector<Word>& words() const { return words_; }

  void set(std::size_t k) { words_[k / word_bits] |= bit(k); }
  void reset(std::size_t k) { words_[k / word_bits] &= ~bit(k); }
  void set(std::size_t k, bool member) { member ? set(k) : reset(k); }
  [[nodiscard]] bool test(std::size_t k) const { return (words_[k / word_bits] & bit(k)) != 0; }

  GWPLACE_LAZY void clear() {
    for (Word& word : words_) {
      word = 0;
    }
  }

  [[nodiscard]] bool any() const { return begin() != end(); }

  GWPLACE_LAZY [[nodiscard]] std::size_t count() const {
    std::size_t total = 0;
    for (const Word word : words_) {
      total += static_cast<std::size_t>(std::popcount(word));
    }
    return total;
  }

  GWPLACE_LAZY [[nodiscard]] bool within(const Bitset& other) const {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      if ((words_[w] & ~other.words_[w]) != 0) {
        return false;
      }
    }
    return true;
  }

  GWPLACE_LAZY [[nodiscard]] bool meets(const Bitset& other) const {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      if ((words_[w] & other.words_[w]) != 0) {
        return true;
      }
    }
    return false;
  }

  GWPLACE_LAZY void merge(const Word* words) {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      words_[w] |= words[w];
    }
  }

  Bitset& operator|=(const Bitset& other) {
    merge(other.words_.data());
    return *this;
  }

  Bitset& operator&=(const Bitset& other) {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      words_[w] &= other.words_[w];
    }
    return *this;
  }

  Bitset& operator-=(const Bitset& other) {
    for (std::size_t w = 0; w < words_.size(); ++w) {
      words_[w] &= ~other.words_[w];
    }
    return *this;
  }

  bool operator==(const Bitset&) const = default;

  struct Hash {
    std::size_t operator()(const Bitset& set) const {
      std::uint64_t hash = 0;
      for (const Word word : set.words_) {
        hash = mix(hash + word);
      }
      return static_cast<std::size_t>(hash);
    }
  };

  /// The finaliser of SplitMix64.
  static constexpr std::uint64_t mix(std::uint64_t z) {
    z += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

private:
  static Word bit(std::size_t k) { return Word{1} << (k % word_bits); }

  std::vector<Word> words_;
};

} // namespace gwplace::detail
