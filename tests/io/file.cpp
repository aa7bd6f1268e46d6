// Output is whole or absent, and other files are safe.
#include "io/folders.hpp"

namespace io_test {
namespace {

TEST_CASE("A file is replaced through its link, keeps its permissions, and leaves no litter") {
  const Scratch folder({{"plan", "old"}, {".gwplace-0.tmp", "not ours"}});
  const fs::perms secret = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder.path / "plan", secret);
  fs::create_symlink("plan", folder.path / "link");
  write_file(folder.path / "link", "new");
  CHECK(files_in(folder.path) ==
        Files{{"plan", "new"}, {"link", "new"}, {".gwplace-0.tmp", "not ours"}});
  CHECK(fs::is_symlink(folder.path / "link"));
  CHECK(fs::status(folder.path / "plan").permissions() == secret);
}

TEST_CASE("A write that fails halfway leaves the old file") {
  const Scratch folder(Files{{"plan", "old"}});
  CHECK_THROWS_AS(
      detail::write_whole(folder.path / "plan",
                          [](std::ostream& out) { (out << "half").setstate(std::ios::badbit); }),
      InputError);
  const Instance<> not_utf8{{{"caf\xE9", 1, 1, 1, 1}}, {}, PairTable(0, 1)};
  CHECK_THROWS_WITH(write_json_instance(folder.path / "plan", not_utf8), contains("UTF-8"));
  CHECK(files_in(folder.path) == Files{{"plan", "old"}});
}

TEST_CASE("A path that cannot be written is refused with the cause") {
  const Scratch folder(Files{{"plan", "old"}});
  CHECK_THROWS_WITH(write_file(folder.path, ""), contains("it is a folder"));
  CHECK_THROWS_WITH(write_file(folder.path / "no/plan", ""), contains("its folder does not exist"));
  CHECK_THROWS_WITH(write_file("", ""), contains("is empty"));
  fs::permissions(folder.path / "plan", fs::perms::owner_read);
  CHECK_THROWS_WITH(write_file(folder.path / "plan", ""), contains("read-only"));
}

TEST_CASE("A folder gets all its files or none, and keeps the others") {
  const Files before{{"a", "old"}, {"mine", "keep"}};
  const Scratch folder(before);
  CHECK_THROWS_AS(write_folder(folder.path, {{"a", "new"}, {"sub/b", "b"}, {"mine/c", "c"}}),
                  InputError);
  CHECK_THROWS_WITH(write_folder(folder.path / "x", {{"../a", "new"}}), contains("not inside"));
  CHECK(files_in(folder.path) == before);
  write_folder(folder.path, {{"a", "new"}, {"sub/b", "b"}});
  CHECK(files_in(folder.path) ==
        Files{{"a", "new"}, {"mine", "keep"}, {"sub", ""}, {"sub/b", "b"}});
}

TEST_CASE("If the last rename fails, the files that were replaced come back") {
  const Scratch folder(Files{{"a", "old"}});
  {
    detail::StagedFiles<> staged;
    for (const char* name : {"a", "b", "c"}) {
      staged.add(folder.path / name, [](std::ostream& out) { out << "new"; });
    }
    fs::create_directory(folder.path / "c");
    CHECK_THROWS_AS(staged.commit(), InputError);
  }
  CHECK(files_in(folder.path) == Files{{"a", "old"}, {"c", ""}});
}

TEST_CASE("An instance is not written beside a sheet that would change it") {
  const Files before{{"demand.csv", "mine"}, {"clusters.csv", "old"}};
  const Scratch folder(before);
  CHECK_THROWS_WITH(write_csv_instance(folder.path, clean_instance()),
                    contains("demand.csv is no part"));
  CHECK(files_in(folder.path) == before);
}

} // namespace
} // namespace io_test
