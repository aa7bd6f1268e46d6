// The other half of hide_macros.inc.
#pragma pop_macro("min")
#pragma pop_macro("max")
#pragma pop_macro("near")
#pragma pop_macro("far")
#pragma pop_macro("small")

#if defined(__clang__) && __FINITE_MATH_ONLY__
#pragma float_control(pop)
#endif
