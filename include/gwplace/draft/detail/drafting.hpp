// What the steps of a draft share: its options, and what there is to say of them.
#pragma once

#include <string>
#include <vector>

#include "gwplace/draft/draft_options.hpp"
#include "gwplace/io/detail/text/read_log.hpp"

namespace gwplace::detail::draft {

struct Drafting {
  const DraftOptions& options;
  std::vector<Note> notes{};

  /// A member of the options, as the host's users know it.
  GWPLACE_LAZY [[nodiscard]] std::string name(const char* member) const {
    return options.option_name != nullptr ? options.option_name(member) : member;
  }

  GWPLACE_LAZY void note(const char* code, const std::string& text) {
    notes.push_back(info_note(code, printable(text)));
  }
  GWPLACE_LAZY void warn(const char* code, const std::string& text) {
    notes.push_back(warning_note(code, printable(text)));
  }

  /// `value` is the entry of the member that is at fault, if one is.
  GWPLACE_LAZY [[noreturn]] static void refuse(const char* member, const std::string& message,
                                               const std::string& value = {}) {
    const std::string item = value.empty() ? member : named(member, value);
    throw InputError(std::vector<InputProblem>{{printable(message), item, member, value}});
  }
};

} // namespace gwplace::detail::draft
