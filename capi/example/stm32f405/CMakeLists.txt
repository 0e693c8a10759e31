#     cmake -B build --toolchain cortex-m4f.cmake -DFOR_QEMU=ON
#     cmake --build build

cmake_minimum_required(VERSION 3.21)
project(readings LANGUAGES C)

option(FOR_QEMU "Build for QEMU's netduinoplus2, and not for a real chip" OFF)

set(HOPLABEL_FEATURES wiring repair)
add_subdirectory(../.. hoplabel)

set(script "${CMAKE_CURRENT_SOURCE_DIR}/stm32f405.ld")
add_executable(readings board.c main.c startup.c uart.c)
set_target_properties(readings PROPERTIES
  SUFFIX .elf C_STANDARD 99 C_EXTENSIONS OFF LINK_DEPENDS "${script}")
target_compile_definitions(readings PRIVATE FOR_QEMU=$<BOOL:${FOR_QEMU}>)
target_compile_options(readings PRIVATE -Os -Wall -Wextra -Wpedantic -ffunction-sections)
# Without --nmagic, the padding between segments would lie in the record region.
target_link_options(readings PRIVATE
  -T "${script}" -nostartfiles --specs=nano.specs LINKER:--gc-sections,--nmagic)
target_link_libraries(readings PRIVATE hoplabel::hoplabel)
