// The `gwplace` command. docs/reference/cli.md is its manual.
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <string>
#include <system_error>

#include "console.hpp"
#include "gwplace/model/errors.hpp"
#include "subcommands.hpp"

namespace planner {
namespace {

void declare(const Command& app) {
  add_init(app);
  add_solve(app);
  add_check(app);
  add_diff(app);
  add_compare(app);
  add_sweep(app);
  add_why(app);
  add_alternatives(app);
  add_growth(app);
  add_backtest(app);
  add_report(app);
  add_export(app);
  add_generate(app);
  add_convert(app);
}

std::atomic<bool> memory_ran_out = false;
std::atomic<bool> file_grew_too_large = false;

/// Allocates nothing, and runs no destructor, since other threads may be at work.
[[noreturn]] void end_for_lack_of_memory() {
  std::fputs("error: out of memory\n", stderr);
  std::_Exit(static_cast<int>(Exit::failed));
}

void watch_limits() {
  std::set_new_handler([] {
    memory_ran_out = true;
    throw std::bad_alloc();
  });
  // In a destructor or on a thread of its own, that exception reaches no handler.
  static const std::terminate_handler usual = std::set_terminate([] {
    if (memory_ran_out) {
      end_for_lack_of_memory();
    }
    usual();
  });
  // The write then fails as any other does, and its temporary file is removed.
  std::signal(SIGXFSZ, [](int) { file_grew_too_large = true; });
}

Exit run(int argc, const char* const* argv) {
  try {
    watch_limits();
    return dispatch(argc, argv, declare);
  } catch (const gwplace::InputError& error) {
    if (memory_ran_out) { // A stream hides that exception, and only says that it failed.
      end_for_lack_of_memory();
    }
    for (gwplace::InputProblem problem : error.problems()) {
      problem.limit.clear(); // No flag sets it, so its name in C++ is no help.
      complain(gwplace::InputError({problem}).what());
    }
    return file_grew_too_large ? Exit::failed : Exit::bad_input;
  } catch (const gwplace::UnsupportedError& error) {
    complain(error.plain_message());
    return Exit::bad_input;
  } catch (const UsageError& error) {
    complain(error.what());
    return Exit::bad_input;
  } catch (const std::bad_alloc&) {
    end_for_lack_of_memory();
  } catch (const std::system_error& error) {
    complain(error.code() == std::errc::resource_unavailable_try_again
                 ? "out of memory or of threads"
                 : error.what());
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return Exit::failed;
}

} // namespace
} // namespace planner

int main(int argc, char** argv) { return static_cast<int>(planner::run(argc, argv)); }
