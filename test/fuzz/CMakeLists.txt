# SPDX-License-Identifier: GPL-2.0-only

# libFuzzer targets for the readers. They need clang but not ns-3, so they are a project apart:
#   cmake -S test/fuzz -B build/fuzz -DCMAKE_CXX_COMPILER=clang++
#   cmake --build build/fuzz --target fuzz

cmake_minimum_required(VERSION 3.20)
project(vdb-fuzz LANGUAGES CXX)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "libFuzzer needs clang: give -DCMAKE_CXX_COMPILER=clang++")
endif()
set(VDB_FUZZ_SECONDS 60 CACHE STRING "How long the target fuzz runs each fuzzer")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
get_filename_component(root ../.. ABSOLUTE)

file(GLOB headers "${root}/model/*/vdb-*.h" "${root}/helper/input/*.h")
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include/ns3")
foreach(header ${headers})
  get_filename_component(name "${header}" NAME)
  file(CREATE_LINK "${header}" "${PROJECT_BINARY_DIR}/include/ns3/${name}" SYMBOLIC)
endforeach()

set(sources "")
foreach(folder model/base model/columns model/word model/table model/proof model/codec model/sensor
               helper/input)
  file(GLOB_RECURSE more CONFIGURE_DEPENDS "${root}/${folder}/*.cc")
  list(APPEND sources ${more})
endforeach()
list(FILTER sources EXCLUDE REGEX "/vdb-sample-queue\\.cc$")
add_library(readers STATIC ${sources} "${root}/model/lr-wpan/vdb-transceiver.cc")
target_include_directories(readers PUBLIC "${root}" "${PROJECT_BINARY_DIR}/include")
target_compile_definitions(readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(
  readers PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                 -fno-sanitize-recover=all)

set(kinds trace json npy wav edf bound table sensor transceiver payload)
find_package(ZLIB REQUIRED)
target_link_libraries(readers PUBLIC ZLIB::ZLIB)

# New inputs go to the build folder, and so does any input that shows a fault.
add_custom_target(fuzz)
foreach(kind ${kinds})
  add_executable(vdb-${kind}-fuzz vdb-${kind}-fuzz.cc)
  target_link_libraries(vdb-${kind}-fuzz PRIVATE readers -fsanitize=fuzzer,address,undefined)
  add_custom_target(
    fuzz-${kind}
    COMMAND ${CMAKE_COMMAND} -E make_directory corpus/${kind}
    COMMAND vdb-${kind}-fuzz -max_total_time=${VDB_FUZZ_SECONDS} -timeout=10 -rss_limit_mb=1024
            -verbosity=0 -print_funcs=0 -print_final_stats=1
            corpus/${kind} "${PROJECT_SOURCE_DIR}/seeds/${kind}"
    USES_TERMINAL VERBATIM)
  add_dependencies(fuzz fuzz-${kind})
endforeach()
