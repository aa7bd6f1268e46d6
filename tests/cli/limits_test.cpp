// What the command does at the limits that the system sets a process.
#include <iterator>

#include "two_coasts.hpp"

using support::contains;

namespace {

/// Runs the program under `ulimit limit`. No argument may hold an apostrophe.
cli::Run run_under(const std::string& limit, const cli::Arguments& arguments) {
  const cli::Scratch streams;
  std::string line = "ulimit -c 0 && ulimit " + limit + " && exec '" GWPLACE_PROGRAM "'";
  for (const std::string& argument : arguments) {
    line.append(" '").append(argument).append("'");
  }
  line += " >'" + streams.path("out") + "' 2>'" + streams.path("err") + "'";
  std::string shell = "sh";
  std::string flag = "-c";
  const std::vector<char*> argv{shell.data(), flag.data(), line.data(), nullptr};
  pid_t child = 0;
  REQUIRE(posix_spawn(&child, "/bin/sh", nullptr, nullptr, argv.data(), environ) == 0);
  const int exit = cli::wait_for(child);
  return {exit, streams.read("out"), streams.read("err")};
}

void require_untouched(const cli::Scratch& folder) {
  REQUIRE(folder.read("plan") == "old");
  REQUIRE(std::distance(std::filesystem::directory_iterator(folder.root()), {}) == 1);
}

} // namespace

TEST_CASE("A write past the file-size limit fails with 1, and leaves the old file alone") {
  const cli::Scratch instance;
  REQUIRE(cli::run({"generate", instance.root(), "--regions", "100"}).exit == 0);
  const cli::Scratch folder;
  folder.write("plan", "old");
  for (const char* format : {"json", "csv", "table"}) {
    const auto done = run_under("-f 2", {"solve", instance.root(), "--gap", "0.5", "--all",
                                         "--format", format, "-o", folder.path("plan")});
    CAPTURE(format, done.err);
    CHECK(done.exit == 1);
    CHECK_THAT(done.err, contains("cannot be written"));
    require_untouched(folder);
  }
}

TEST_CASE("Wherever memory runs out, the command says so and fails with 1") {
  const auto cap = [](int megabytes) { return "-v " + std::to_string(1024 * megabytes); };
  constexpr int most = 512;
  int megabytes = 8;
  while (megabytes < most && run_under(cap(megabytes), {"--version"}).exit != 0) {
    megabytes += 2;
  }
  if (megabytes >= most) {
    WARN("the program cannot start under a cap, as with a sanitizer");
    return;
  }
  const cli::Scratch instance;
  REQUIRE(cli::run({"generate", instance.root(), "--clusters", "40", "--regions", "400"}).exit ==
          0);
  const cli::Scratch folder;
  folder.write("plan", "old");
  const cli::Arguments solve{"solve", instance.root(), "--gap", "0.5", "--threads",
                             "2",     "--format",      "json",  "-o",  folder.path("plan")};
  int failures = 0;
  for (cli::Run done; (done = run_under(cap(megabytes), solve)).exit != 0; ++megabytes) {
    CAPTURE(megabytes, done.err);
    REQUIRE(done.exit == 1);
    REQUIRE_THAT(done.err, contains("error: out of memory"));
    require_untouched(folder);
    REQUIRE(++failures < most);
  }
  CHECK(failures > 0);
}
