// What the branches of a tree have decided about paths.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

/// The paths that a node of a tree still allows.
GWPLACE_LAZY class PathFilter {
public:
  enum class Role : std::uint8_t { primary = 1, backup = 2 };

  PathFilter(const PathNetwork<>& network, std::size_t first_column)
      : first_column_(first_column), sites_(network.sites()), closed_(sites_),
        banned_(network.sources.size() * sites_) {}

  void clear() {
    closed_.assign(sites_, 0);
    banned_paths_.clear();
    floors_.clear();
    if (std::exchange(any_banned_, false)) {
      banned_.assign(banned_.size(), 0);
    }
  }

  void close(std::size_t site) { closed_[site] = 1; }

  /// A 0-1 column for whether a site has a role for a source, and no other site has.
  [[nodiscard]] std::size_t role_column(std::size_t source, Role role, std::size_t site) const {
    return first_column_ + 2 * (source * sites_ + site) + (role == Role::backup ? 1 : 0);
  }

  /// One for whether a backup, or a route if `part` has none, carries `min_share` or else nothing.
  std::size_t floor_column(const Path& part) {
    const Path* known =
        find_where(with_columns_, [&](const Path& other) { return other.key() == part.key(); });
    known = known != with_columns_.end() ? known : &with_columns_.emplace_back(part);
    return first_floor() + static_cast<std::size_t>(known - with_columns_.begin());
  }

  /// Sets a column to 1 or 0, until `clear`.
  void decide(std::size_t column, bool is_one) {
    if (column < first_floor()) {
      const std::size_t pair = (column - first_column_) / 2;
      ban(pair / sites_, (column - first_column_) % 2 == 0 ? Role::primary : Role::backup,
          pair % sites_, is_one);
    } else if (const Path& part = with_columns_[column - first_floor()];
               is_one || part.backup != none) {
      (is_one ? floors_ : banned_paths_).push_back(part);
    } else {
      ban(part.source, Role::primary, part.primary, false);
    }
  }

  [[nodiscard]] const List<Path>& floors() const { return floors_; }
  [[nodiscard]] bool has_floor(const Path& part) const { return is_among(part, floors_); }

  [[nodiscard]] bool allows(std::size_t source, Role role, std::size_t site) const {
    return closed_[site] == 0 &&
           (banned_[source * sites_ + site] & static_cast<std::uint8_t>(role)) == 0;
  }

  [[nodiscard]] bool allows(const Path& path) const {
    return allows(path.source, Role::primary, path.primary) &&
           (path.backup == none || allows(path.source, Role::backup, path.backup)) &&
           !is_among(path, banned_paths_);
  }

private:
  [[nodiscard]] std::size_t first_floor() const { return first_column_ + 2 * banned_.size(); }

  /// Keeps the source off `site` in this role, or off `all_others`.
  void ban(std::size_t source, Role role, std::size_t site, bool all_others) {
    any_banned_ = true;
    for (std::size_t j = 0; j < sites_; ++j) {
      if ((j == site) != all_others) {
        banned_[source * sites_ + j] |= static_cast<std::uint8_t>(role);
      }
    }
  }

  static bool is_among(const Path& path, const List<Path>& paths) {
    return any_of(paths, [&](const Path& other) { return other.key() == path.key(); });
  }

  std::size_t first_column_;
  std::size_t sites_;
  std::vector<std::uint8_t> closed_;
  std::vector<std::uint8_t> banned_; ///< By source, then site.
  bool any_banned_ = false;
  List<Path> banned_paths_;
  List<Path> floors_;
  List<Path> with_columns_; ///< By column, from the first floor on.
};

} // namespace gwplace::detail
