#include "every_header.hpp"

const void* shared_constant_in_second_unit() { return &gwplace::detail::check_tolerance; }
