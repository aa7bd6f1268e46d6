// Output that is written whole or not at all: text goes to a new file beside its target, which a
// rename then replaces.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/detail/util/list.hpp"
#include "gwplace/model/errors.hpp"

namespace gwplace {

/// One file of a folder.
struct OutputFile {
  std::filesystem::path path; ///< Relative to the folder.
  std::string text;           ///< Its whole content.
};

namespace detail {

GWPLACE_LAZY [[noreturn]] void refuse_output(const std::filesystem::path& path,
                                             const std::string& why) {
  throw InputError(
      std::vector<InputProblem>{{"it cannot be written: " + why, "", "", "", path.string()}});
}

GWPLACE_LAZY std::string last_system_error() {
  return errno != 0 ? std::generic_category().message(errno) : "the write failed";
}

/// Files that replace their targets together at `commit`. Until then nothing that existed is
/// touched, and the destructor takes back all that was made.
template <class Path = std::filesystem::path> class StagedFiles {
public:
  StagedFiles() = default;
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;

  ~StagedFiles() {
    std::error_code ignored;
    for (; !made_.empty(); made_.pop_back()) {
      std::filesystem::remove(made_.back(), ignored);
    }
  }

  void make_folder(const Path& folder) {
    std::error_code error;
    if (folder.empty() || std::filesystem::is_directory(folder, error)) {
      return;
    }
    if (std::filesystem::exists(folder, error)) {
      refuse_output(folder, "it is a file, and a folder is needed");
    }
    if (folder.has_relative_path()) {
      make_folder(folder.parent_path());
    }
    if (std::filesystem::create_directory(folder, error)) {
      made_.push_back(folder);
    } else if (error) {
      refuse_output(folder, error.message());
    }
  }

  /// `write(std::ostream&)` gives the content.
  template <class Write> void add(const Path& path, Write write) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status old = fs::status(path, error);
    if (fs::is_directory(old)) {
      refuse_output(path, "it is a folder");
    }
    if (fs::is_other(old) || names_a_descriptor(path)) {
      fill(path, path, std::ios::app, write); // A pipe or a device cannot be replaced.
      return;
    }
    if (fs::exists(old) && (old.permissions() & fs::perms::owner_write) == fs::perms::none) {
      refuse_output(path, "it is read-only");
    }
    const Path target = behind_links(path);
    const Path fresh = reserve_beside(target);
    if (fs::exists(old)) {
      fs::permissions(fresh, old.permissions(), error);
    }
    fill(fresh, path, std::ios::trunc, write);
    entries_.push_back({target, fresh, {}, fs::exists(old)});
  }

  void commit() {
    // The last rename needs no way back, so a single file is replaced in one step.
    for (std::size_t k = 0; k + 1 < entries_.size(); ++k) {
      if (entries_[k].replaces) {
        entries_[k].backup = reserve_beside(entries_[k].target);
      }
    }
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      const Entry& entry = entries_[k];
      std::error_code error;
      if (!entry.backup.empty()) {
        std::filesystem::rename(entry.target, entry.backup, error);
      }
      const bool moved_aside = !entry.backup.empty() && !error;
      if (!error) {
        std::filesystem::rename(entry.fresh, entry.target, error);
      }
      if (error) {
        roll_back(moved_aside ? k + 1 : k);
        refuse_output(entry.target, error.message());
      }
    }
    made_.clear();
    for (const Entry& entry : entries_) {
      if (!entry.backup.empty()) {
        made_.push_back(entry.backup);
      }
    }
  }

private:
  struct Entry {
    Path target;
    Path fresh;
    Path backup;
    bool replaces;
  };

  static bool names_a_descriptor(const Path& path) {
    const std::string name = path.generic_string();
    return name == "/dev/stdout" || name == "/dev/stderr" || name.starts_with("/dev/fd/") ||
           name.starts_with("/proc/self/fd/");
  }

  static Path behind_links(Path path) {
    std::error_code error;
    for (int hops = 0; std::filesystem::is_symlink(path, error); ++hops) {
      if (hops == 40) {
        refuse_output(path, "its symbolic links form a loop");
      }
      path = path.parent_path() / std::filesystem::read_symlink(path, error);
    }
    return path;
  }

  template <class Write>
  static void fill(const Path& file, const Path& shown, std::ios::openmode mode, Write& write) {
    errno = 0;
    std::ofstream out(file, std::ios::binary | mode);
    if (out) {
      write(out);
      out.close();
    }
    if (!out) {
      refuse_output(shown, last_system_error());
    }
  }

  /// Creates an empty file under a name that no file has.
  Path reserve_beside(const Path& target) {
    for (;;) {
      Path name = target.parent_path() / (".gwplace-" + std::to_string(serial_++) + ".tmp");
      Path noted = name; // No allocation may fail between making the file and noting it.
      made_.reserve(made_.size() + 1);
      if (std::FILE* file = std::fopen(name.string().c_str(), "wbx")) {
        std::fclose(file);
        made_.push_back(std::move(noted));
        return name;
      }
      if (errno != EEXIST) {
        refuse_output(target, errno == ENOENT ? "its folder does not exist" : last_system_error());
      }
    }
  }

  void roll_back(std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      const Entry& entry = entries_[k];
      std::error_code ignored;
      if (entry.backup.empty()) {
        std::filesystem::remove(entry.target, ignored);
      } else {
        std::filesystem::rename(entry.backup, entry.target, ignored);
      }
      // Another writer may have these names by now; a backup that is still there must stay.
      std::erase(made_, entry.backup);
      std::erase(made_, entry.fresh);
    }
  }

  List<Entry> entries_;
  std::vector<Path> made_;
  std::size_t serial_ = 0;
};

template <class Write> void write_whole(const std::filesystem::path& path, Write write) {
  if (path.empty()) {
    throw InputError("the name of the output file is empty");
  }
  StagedFiles<> staged;
  staged.add(path, std::move(write));
  staged.commit();
}

} // namespace detail

/// Replaces `path` with `text`, or throws `InputError` and leaves it as it was. Keeps the old
/// file's permissions and follows symbolic links. A pipe or a device is written directly.
/// `text` may also be a function that writes it to a `std::ostream&`.
template <class Text = std::string_view>
void write_file(const std::filesystem::path& path, const Text& text) {
  if constexpr (std::is_invocable_v<const Text&, std::ostream&>) {
    detail::write_whole(path, text);
  } else {
    detail::write_whole(path, [&](std::ostream& out) { out << std::string_view(text); });
  }
}

/// Writes all the files, or throws `InputError` and writes none. Makes the folders that are
/// missing. Other files in the folder stay as they are.
template <class Files = std::vector<OutputFile>>
void write_folder(const std::filesystem::path& folder, const Files& files) {
  if (folder.empty()) {
    throw InputError("the name of the output folder is empty");
  }
  detail::StagedFiles<> staged;
  staged.make_folder(folder);
  for (const OutputFile& file : files) {
    const std::filesystem::path inner = file.path.lexically_normal();
    if (inner.empty() || inner.has_root_path() || *inner.begin() == "..") {
      detail::refuse_output(file.path, "it is not inside " + folder.string());
    }
    staged.make_folder((folder / inner).parent_path());
    staged.add(folder / inner, [&](std::ostream& out) { out << file.text; });
  }
  staged.commit();
}

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
