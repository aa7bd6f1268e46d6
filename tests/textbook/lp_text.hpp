// A MILP in LP format, row by row. Its variables are not negative.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace textbook {

class LpText {
public:
  LpText() { rows_.precision(17); }

  [[nodiscard]] std::string text() const {
    std::ostringstream out;
    out.precision(17);
    out << "Minimize\n cost:";
    write(out, cost_);
    out << "\nSubject To\n fixed: unit = 1\n" << rows_.str() << "Generals\n";
    for (const std::string& name : integers_) {
      out << ' ' << name << '\n';
    }
    out << "End\n";
    return out.str();
  }

protected:
  /// Coefficients by variable. `unit` is fixed at 1, and carries constants.
  using Sum = std::map<std::string, double>;

  void state(const Sum& sum, const char* relation, double bound) {
    rows_ << " row" << row_count_++ << ':';
    write(rows_, sum);
    rows_ << ' ' << relation << ' ' << bound << '\n';
  }

  void state_between(const Sum& sum, std::optional<double> least, std::optional<double> most) {
    if (least) {
      state(sum, ">=", *least);
    }
    if (most) {
      state(sum, "<=", *most);
    }
  }

  Sum cost_;
  std::vector<std::string> integers_;

private:
  static void write(std::ostream& out, Sum sum) {
    sum["unit"] += 0;
    for (const auto& [name, value] : sum) {
      out << "\n  " << (value < 0 ? "- " : "+ ") << std::abs(value) << ' ' << name;
    }
  }

  std::ostringstream rows_;
  int row_count_ = 0;
};

} // namespace textbook
