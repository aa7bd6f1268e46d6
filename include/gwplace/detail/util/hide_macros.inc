// windows.h defines these names as macros. Each public header sets them aside here, and hands them
// back with restore_macros.inc, so the host keeps them.
#pragma push_macro("min")
#undef min
#pragma push_macro("max")
#undef max
#pragma push_macro("near")
#undef near
#pragma push_macro("far")
#undef far
#pragma push_macro("small")
#undef small

// The solvers use infinity, which Clang's -ffast-math would compile away.
#if defined(__clang__) && __FINITE_MATH_ONLY__
#pragma float_control(precise, on, push)
#endif
