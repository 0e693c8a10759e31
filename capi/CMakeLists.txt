# hoplabel for a CMake project. It needs Rust's cargo on the PATH.
#
#     set(HOPLABEL_FEATURES router product)
#     add_subdirectory(hoplabel/capi)
#     target_link_libraries(firmware PRIVATE hoplabel::hoplabel)

cmake_minimum_required(VERSION 3.21)
project(hoplabel LANGUAGES C)

set(HOPLABEL_FEATURES "" CACHE STRING "The router's features, and the schemes if not all")
set(HOPLABEL_TARGET "" CACHE STRING "The Rust target, if CMAKE_C_FLAGS do not name a Cortex-M core")
find_program(HOPLABEL_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)

# Asks the compiler for its core and calling convention, so that the library cannot disagree.
function(hoplabel_find_target result)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_FLAGS}")
  if(CMAKE_C_COMPILER_TARGET)
    list(APPEND flags "--target=${CMAKE_C_COMPILER_TARGET}")
  endif()
  file(TOUCH "${CMAKE_CURRENT_BINARY_DIR}/empty.c")
  execute_process(
    COMMAND "${CMAKE_C_COMPILER}" ${flags} -dM -E "${CMAKE_CURRENT_BINARY_DIR}/empty.c"
    OUTPUT_VARIABLE macros ERROR_QUIET)
  if(NOT macros MATCHES "__ARM_ARCH_(6M|7M|7EM|8M_BASE|8M_MAIN)__")
    message(FATAL_ERROR "CMAKE_C_FLAGS name no Cortex-M core. "
      "Set HOPLABEL_TARGET to the Rust target, such as thumbv7em-none-eabihf.")
  endif()
  string(TOLOWER "${CMAKE_MATCH_1}" architecture)
  string(REPLACE "_" "." architecture "${architecture}")
  if(macros MATCHES "__ARM_PCS_VFP")
    set(${result} "thumbv${architecture}-none-eabihf" PARENT_SCOPE)
  else()
    set(${result} "thumbv${architecture}-none-eabi" PARENT_SCOPE)
  endif()
endfunction()

set(target "${HOPLABEL_TARGET}")
set(feature_flags "")
if(NOT target AND CMAKE_CROSSCOMPILING)
  hoplabel_find_target(target)
endif()
if(HOPLABEL_FEATURES)
  list(JOIN HOPLABEL_FEATURES "," features)
  set(feature_flags --features "${features}")
endif()
set(library "${CMAKE_CURRENT_BINARY_DIR}/libhoplabel_c.a")

# It always runs: cargo knows what is out of date, and an unchanged library is not rewritten.
add_custom_target(hoplabel_build
  COMMAND "${HOPLABEL_CARGO}" xtask c-library ${target} ${feature_flags} -o "${library}"
  BYPRODUCTS "${library}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/.."
  COMMENT "Building hoplabel ${target}"
  VERBATIM)

add_library(hoplabel::hoplabel STATIC IMPORTED GLOBAL)
add_dependencies(hoplabel::hoplabel hoplabel_build)
set_target_properties(hoplabel::hoplabel PROPERTIES IMPORTED_LOCATION "${library}")
target_include_directories(hoplabel::hoplabel INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_libraries(hoplabel::hoplabel INTERFACE pthread dl m)
endif()
