// The process's own side: results to stdout or a file, messages to stderr, signals and time.
#pragma once

#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/model/note.hpp"
#include "gwplace/model/stop_token.hpp"

namespace planner {

/// Writes a result to `file`, whole or not at all, or else to stdout. Throws if that fails.
void emit(std::string_view text, const std::optional<std::string>& file = {});
/// The same for a result that is too large to hold as text.
void emit(const std::function<void(std::ostream&)>& write, const std::optional<std::string>& file);

// One line each on stderr. A message that was given before is not repeated.
void note(std::string_view message);
void warn(std::string_view message);
void complain(std::string_view message);

/// The library's notes, of which some are warnings.
void relay(const std::vector<gwplace::Note>& notes);

/// The first that has this code.
std::optional<gwplace::Note> find_note(const std::vector<gwplace::Note>& notes,
                                       std::string_view code);

/// Ready lines, on stderr.
void tell(const std::string& text);

// Progress is a live line on a terminal, and elsewhere a line now and then. Both are thread-safe.
/// What the command is at. It clears the figures.
void show_progress(std::string_view stage);
/// The cost and gap of the solve that is under way.
void show_figures(std::string_view figures);
/// The seconds between lines, where stderr is no terminal. 0 turns all progress off.
void set_progress_interval(double seconds);

/// Whether a result for `file` goes to a terminal that wants colour.
bool use_colour(const std::optional<std::string>& file);

/// From the first call on, Ctrl-C or SIGTERM stops this token, and a second one ends the process.
gwplace::StopToken interrupt_token();

/// Since the process began.
double seconds_running();

/// Stops as `interrupt_token` does, and also once `seconds_running` reaches `at`.
gwplace::StopToken alarm_token(std::optional<double> at);

/// Stops as `interrupt_token` does, and also when it is asked to.
gwplace::StopSource interruptible_source();

/// `text` with its control characters spelt out, so that an id cannot break a line or a terminal.
std::string printable(std::string_view text);

} // namespace planner
