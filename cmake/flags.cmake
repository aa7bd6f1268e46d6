# How gwplace's own tree is compiled. A host that adds it as a subproject keeps its own flags.
option(GWPLACE_WERROR "Treat warnings as errors" OFF)
set(GWPLACE_SANITIZE "" CACHE STRING "The value of -fsanitize=, such as address,undefined")

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# clang-cl calls itself Clang, but takes the flags of MSVC.
if(MSVC)
  set(GWPLACE_WARNINGS /W3)
  add_compile_options(/utf-8 /bigobj $<$<BOOL:${GWPLACE_WERROR}>:/WX>)
elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set(GWPLACE_TAKES_GCC_FLAGS ON)
  set(GWPLACE_WARNINGS -Wall -Wextra -Wpedantic -Wconversion -Wshadow)
  if(GWPLACE_WERROR)
    # GCC 12's optimiser sees an overlap in `"text" + std::string`, depending on what it inlines.
    add_compile_options(-Werror $<$<CXX_COMPILER_ID:GNU>:-Wno-error=restrict>)
  endif()
endif()
add_compile_options(${GWPLACE_WARNINGS})
if(GWPLACE_SANITIZE AND NOT GWPLACE_TAKES_GCC_FLAGS)
  message(FATAL_ERROR "GWPLACE_SANITIZE needs GCC or Clang")
elseif(GWPLACE_SANITIZE)
  add_compile_options(-fsanitize=${GWPLACE_SANITIZE} -fno-sanitize-recover=all -g1
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${GWPLACE_SANITIZE})
endif()

# Without these settings, ccache would preprocess each unit once more, and pass over any unit that
# has a precompiled header.
find_program(GWPLACE_CCACHE ccache)
if(GWPLACE_CCACHE AND GWPLACE_TAKES_GCC_FLAGS AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_DEPEND=1
                                  CCACHE_SLOPPINESS=pch_defines,time_macros ${GWPLACE_CCACHE})
  add_compile_options("$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endif()

# Unoptimised programs are large, and gold links them in under half of the default linker's time.
if(NOT CMAKE_BUILD_TYPE AND NOT GWPLACE_SANITIZE AND NOT CMAKE_EXE_LINKER_FLAGS MATCHES "-fuse-ld"
   AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=gold GWPLACE_HAS_GOLD)
  if(GWPLACE_HAS_GOLD)
    add_link_options(-fuse-ld=gold)
  endif()
endif()
