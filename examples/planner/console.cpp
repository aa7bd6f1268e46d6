#include "console.hpp"

#include <atomic>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <mutex>
#include <set>
#include <system_error>
#include <thread>
#include <utility>

#include <sys/ioctl.h>
#include <unistd.h>

#include "gwplace/io/file.hpp"
#include "gwplace/model/errors.hpp"
#include "wording.hpp"

namespace planner {
namespace {

using Clock = std::chrono::steady_clock;

const Clock::time_point process_start = Clock::now();

bool is_terminal(int descriptor) {
  const char* const term = std::getenv("TERM");
  return isatty(descriptor) != 0 && (term == nullptr || std::string_view(term) != "dumb");
}

/// stderr, with at most one live line at its foot.
class Messages {
public:
  void print(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    write(text);
  }

  /// Several results may carry the same remark, and once is enough.
  void remark(const char* label, std::string_view message) {
    const std::string text = printable(message);
    const std::scoped_lock lock(mutex_);
    if (said_.insert(text).second) {
      write(label + text + "\n");
    }
  }

  void set_progress(std::optional<std::string_view> stage, std::string_view figures) {
    const std::scoped_lock lock(mutex_);
    if (stage) {
      stage_ = *stage;
    }
    figures_ = figures;
  }

  void set_interval(double seconds) {
    const std::scoped_lock lock(mutex_);
    interval_ = seconds;
  }

  /// Shows the latest progress, if that is due. A solver may be silent for a long while.
  void tick() {
    const std::scoped_lock lock(mutex_);
    const double now = seconds_running();
    if (interval_ == 0 || (stage_.empty() && figures_.empty()) ||
        now < shown_at_ + (terminal_ ? 0.08 : interval_)) {
      return;
    }
    shown_at_ = terminal_ ? now : now - std::fmod(now, interval_);
    std::string text = words::grouped(now, 1) + " s";
    for (const std::string& part : {stage_, figures_}) {
      text.append(part.empty() ? "" : "   ").append(printable(part));
    }
    if (!terminal_) {
      write("progress: " + text + "\n");
      return;
    }
    winsize window{};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    // A line that wraps could not be erased.
    write((text + "   Ctrl-C stops").substr(0, window.ws_col > 0 ? window.ws_col - 1U : 79U));
    showing_ = true;
  }

private:
  void write(const std::string& text) {
    std::fputs(((showing_ ? "\r\x1b[K" : "") + text).c_str(), stderr);
    showing_ = false;
  }

  std::mutex mutex_;
  std::set<std::string> said_;
  bool terminal_ = is_terminal(STDERR_FILENO);
  bool showing_ = false;
  std::string stage_;
  std::string figures_;
  double interval_ = 10;
  double shown_at_ = 0;
};

Messages& messages() {
  static Messages shared;
  return shared;
}

std::atomic<int> interrupts = 0;

/// A signal handler may not call `request_stop`, so a thread does it on the handler's behalf. The
/// same thread sounds the alarms and shows progress.
class Watcher {
public:
  Watcher() {
    for (const int signal : {SIGINT, SIGTERM}) {
      std::signal(signal, [](int) { ++interrupts; });
    }
  }

  [[nodiscard]] gwplace::StopToken token() const { return source_.get_token(); }

  ~Watcher() {
    {
      const std::scoped_lock lock(mutex_);
      ending_ = true;
    }
    wake_.notify_one();
    thread_.join();
  }

  gwplace::StopSource alarm(double at) {
    gwplace::StopSource source;
    {
      const std::scoped_lock lock(mutex_);
      alarms_.emplace_back(at, source);
    }
    sound_alarms();
    return source;
  }

private:
  /// Returns false once the process is ending.
  bool pause() {
    std::unique_lock lock(mutex_);
    return !wake_.wait_for(lock, std::chrono::milliseconds(10), [this] { return ending_; });
  }

  void watch() {
    if (interrupts > 0 && !interrupted_at_) {
      interrupted_at_ = seconds_running();
      source_.request_stop();
    }
    // `timeout` signals twice at once; that is one interrupt.
    if (interrupted_at_ && seconds_running() > *interrupted_at_ + 0.25) {
      std::signal(SIGINT, SIG_DFL);
      std::signal(SIGTERM, SIG_DFL);
    }
    sound_alarms();
    messages_.tick();
  }

  void sound_alarms() {
    const std::scoped_lock lock(mutex_);
    for (auto& [at, source] : alarms_) {
      if (source_.stop_requested() || seconds_running() >= at) {
        source.request_stop();
      }
    }
    std::erase_if(alarms_, [](const auto& alarm) { return alarm.second.stop_requested(); });
  }

  Messages& messages_ = messages(); ///< Made first, so that it outlives the thread.
  gwplace::StopSource source_;
  std::mutex mutex_;
  std::vector<std::pair<double, gwplace::StopSource>> alarms_;
  std::optional<double> interrupted_at_;
  std::condition_variable wake_;
  bool ending_ = false;
  std::thread thread_{[this] {
    while (pause()) {
      watch();
    }
  }};
};

Watcher& watcher() {
  static Watcher shared;
  return shared;
}

} // namespace

void emit(std::string_view text, const std::optional<std::string>& file) {
  emit([text](std::ostream& out) { out << text; }, file);
}

void emit(const std::function<void(std::ostream&)>& write, const std::optional<std::string>& file) {
  show_progress("");
  tell(""); // Erases the live line.
  if (file && *file != "-") {
    gwplace::write_file(*file, write);
    return;
  }
  write(std::cout);
  if (!std::cout.flush()) {
    throw gwplace::InputError("cannot write to stdout: " + std::generic_category().message(errno));
  }
}

void note(std::string_view message) { messages().remark("note: ", message); }

void warn(std::string_view message) { messages().remark("warning: ", message); }

void complain(std::string_view message) { messages().remark("error: ", message); }

void relay(const std::vector<gwplace::Note>& notes) {
  for (const gwplace::Note& one : notes) {
    one.severity == gwplace::Severity::warning ? warn(one.text) : note(one.text);
  }
}

std::optional<gwplace::Note> find_note(const std::vector<gwplace::Note>& notes,
                                       std::string_view code) {
  for (const gwplace::Note& one : notes) {
    if (one.code == code) {
      return one;
    }
  }
  return std::nullopt;
}

void tell(const std::string& text) { messages().print(text); }

void show_progress(std::string_view stage) { messages().set_progress(stage, ""); }

void show_figures(std::string_view figures) { messages().set_progress(std::nullopt, figures); }

void set_progress_interval(double seconds) { messages().set_interval(seconds); }

bool use_colour(const std::optional<std::string>& file) {
  const char* const refused = std::getenv("NO_COLOR");
  return file.value_or("-") == "-" && is_terminal(STDOUT_FILENO) &&
         (refused == nullptr || *refused == '\0');
}

gwplace::StopToken interrupt_token() { return watcher().token(); }

double seconds_running() {
  return std::chrono::duration<double>(Clock::now() - process_start).count();
}

gwplace::StopToken alarm_token(std::optional<double> at) {
  return at ? watcher().alarm(*at).get_token() : interrupt_token();
}

gwplace::StopSource interruptible_source() {
  return watcher().alarm(std::numeric_limits<double>::infinity());
}

std::string printable(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string safe;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7f) {
      safe += {'\\', 'x', digits[code / 16U], digits[code % 16U]};
    } else {
      safe += letter;
    }
  }
  return safe;
}

} // namespace planner
