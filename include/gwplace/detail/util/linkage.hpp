// How a host comes to compile only what it calls, or else only once. See
// docs/internals/extending.md.
//
// A header `x.hpp` declares a function with one of these macros, and `x.ipp` defines it.
// Header-only, `x.hpp` ends by including `x.ipp`. With GWPLACE_COMPILED, each `.ipp` is compiled
// once instead. The parts with a dependency switch apart, so that either may stay header-only.
#pragma once

// The compiler instantiates every template that an inline function uses, even if nothing calls that
// function. It does not for a template. So functions and classes in `detail` are templates of
// nothing: a call needs no change, and such a class is named `Tree<>`.
#define GWPLACE_LAZY template <class...>

// The one file that defines this gets the definitions behind every header that it includes.
#ifdef GWPLACE_IMPLEMENTATION
#undef GWPLACE_COMPILED
#undef GWPLACE_COMPILED_MILP
#undef GWPLACE_COMPILED_JSON
#endif

// GWPLACE_INLINE is for a function in `detail`, and GWPLACE_API for a public one. That must stay a
// plain function, since a host may take its address. But if it is defined as the friend of a class
// template, its body too is instantiated only on demand. So its definition starts with
// GWPLACE_DEFINE, and stands between GWPLACE_BEGIN_API and GWPLACE_END_API. It only forwards to
// `detail`, since GCC 12 rejects a local variable there.
#if defined(GWPLACE_COMPILED) || defined(GWPLACE_IMPLEMENTATION)
#define GWPLACE_INLINE
#define GWPLACE_API
#define GWPLACE_BEGIN_API(file)
#define GWPLACE_DEFINE
#define GWPLACE_END_API(file) static_assert(true)
#else
#define GWPLACE_INLINE GWPLACE_LAZY
#define GWPLACE_API inline
#define GWPLACE_BEGIN_API(file)                                                                    \
  template <class> struct detail_definitions_of_##file {                                           \
    static constexpr bool instantiated = true;
#define GWPLACE_DEFINE friend
#define GWPLACE_END_API(file)                                                                      \
  }                                                                                                \
  ;                                                                                                \
  static_assert(detail_definitions_of_##file<void>::instantiated)
#endif

#if defined(GWPLACE_COMPILED_MILP) || defined(GWPLACE_IMPLEMENTATION)
#define GWPLACE_MILP_INLINE
#else
#define GWPLACE_MILP_INLINE GWPLACE_LAZY
#endif

#if defined(GWPLACE_COMPILED_JSON) || defined(GWPLACE_IMPLEMENTATION)
#define GWPLACE_JSON_INLINE
#define GWPLACE_JSON_API
#else
#define GWPLACE_JSON_INLINE GWPLACE_LAZY
#define GWPLACE_JSON_API inline
#endif
