// What a host would notice if CBC were driven carelessly.
#include <array>
#include <atomic>
#include <cfenv>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <thread>

#include <unistd.h>

#include "embedding/paths.hpp"

using namespace embedding;

namespace {

/// Puts a temporary file in the place of a standard stream for a while.
class Redirect {
public:
  explicit Redirect(int descriptor, const char* content = "")
      : descriptor_(descriptor), saved_(dup(descriptor)), file_(std::tmpfile()) {
    std::fputs(content, file_);
    std::rewind(file_);
    flush();
    dup2(fileno(file_), descriptor_);
  }
  Redirect(const Redirect&) = delete;
  Redirect& operator=(const Redirect&) = delete;
  ~Redirect() {
    flush();
    dup2(saved_, descriptor_);
    close(saved_);
    std::fclose(file_);
  }

  /// The bytes that went through the stream.
  [[nodiscard]] off_t traffic() const {
    flush();
    return lseek(descriptor_, 0, SEEK_CUR);
  }

private:
  static void flush() {
    std::cout.flush();
    std::fflush(nullptr);
  }

  int descriptor_;
  int saved_;
  std::FILE* file_;
};

/// Solves on every path: to the end, under each limit, and with awkward tiny instances.
void exercise_every_path() {
  for (const Job& job : jobs()) {
    (void)job.solve();
    (void)job.solve({.time_limit = Seconds(job.truth.solve_seconds / 2)});
    (void)job.solve({.gap = 0.05, .threads = 2});
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      const auto tiny =
          random_instance(seed + 10 * static_cast<std::uint64_t>(&job - jobs().data()));
      (void)support::solve_exact(on(job.path, tiny), on(job.path, MilpOptions{}));
    }
  }
}

void hosts_handler(int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {}

bool hosts_handler_is_in_place() {
  struct sigaction now {};
  sigaction(SIGINT, nullptr, &now);
  return now.sa_sigaction == hosts_handler && (now.sa_flags & SA_SIGINFO) != 0;
}

} // namespace

TEST_CASE("The undisturbed runs that these tests trust agree with enumeration") {
  for (const Job& job : jobs()) {
    if (!splits_fast(job.path)) {
      CHECK_THAT(job.truth, conforms_on(job.instance, Promise::exact));
    }
  }
}

TEST_CASE("A solve writes nothing to stdout or stderr, and reads nothing from stdin") {
  std::array<off_t, 3> traffic{};
  {
    const Redirect in(STDIN_FILENO, "the host's own input\n");
    const Redirect out(STDOUT_FILENO);
    const Redirect err(STDERR_FILENO);
    exercise_every_path();
    traffic = {in.traffic(), out.traffic(), err.traffic()};
  }
  CHECK(traffic == std::array<off_t, 3>{});
}

TEST_CASE("The host's SIGINT handler stays in place, during a solve and after it") {
  struct sigaction hosts {};
  struct sigaction earlier {};
  hosts.sa_sigaction = hosts_handler;
  hosts.sa_flags = SA_SIGINFO;
  sigaction(SIGINT, &hosts, &earlier);
  std::atomic<bool> displaced = false;
  {
    const std::jthread watcher([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        displaced = displaced || !hosts_handler_is_in_place();
        std::this_thread::sleep_for(std::chrono::microseconds(100));
      }
    });
    exercise_every_path();
  }
  const bool kept = hosts_handler_is_in_place();
  sigaction(SIGINT, &earlier, nullptr);
  CHECK(kept);
  CHECK_FALSE(displaced);
}

TEST_CASE("The host's rand() and drand48() sequences, and its rounding mode, are untouched") {
  const auto draws_after = [](const auto& work) {
    std::srand(7);
    srand48(7);
    (void)std::rand();
    work();
    return std::tuple{std::rand(), drand48(), std::fegetround()};
  };
  const auto undisturbed = draws_after([] {});
  CHECK(draws_after(exercise_every_path) == undisturbed);
}

TEST_CASE("Concurrent solves with different options do not disturb each other", "[threads]") {
  const std::vector<Job>& shared = jobs();
  std::array<std::vector<std::string>, 4> faults;
  {
    std::vector<std::jthread> hosts;
    for (std::size_t t = 0; t < faults.size(); ++t) {
      hosts.emplace_back([&, t] {
        for (std::size_t k = 0; k < shared.size(); ++k) {
          const Job& job = shared[(k + 4 * (t / 2)) % shared.size()];
          const std::array<MilpOptions, 4> options{
              {{},
               {.time_limit = Seconds(job.truth.solve_seconds / 2)},
               {.gap = 0.1},
               {.threads = 2, .seed = k}}};
          const Promise promise = t == 0 || t == 3 ? Promise::exact : Promise::honest;
          for (const std::string& fault : job.faults(job.solve(options[t]), promise)) {
            faults[t].push_back(fault);
          }
        }
      });
    }
  }
  for (const auto& found : faults) {
    CHECK(found == no_faults);
  }
}

TEST_CASE("An earlier solve leaves no state that changes a later one") {
  for (const Job& job : jobs()) {
    CHECK(job.solve().plan == job.truth.plan);
  }
}
