# SPDX-License-Identifier: GPL-2.0-only

find_package(GTest REQUIRED)
include(GoogleTest)

list(TRANSFORM vdb_test_modules REPLACE "(.+)" "NS3_\\1_LIBRARY" OUTPUT_VARIABLE variables)
set(other_libraries ${vdb_format_libraries})
foreach(variable ${variables})
  list(APPEND other_libraries ${${variable}})
endforeach()
# A program that loads all of ns-3 is slow to start, and CTest starts one for each test.
add_link_options(LINKER:--as-needed)

add_library(vdb-test-support STATIC support/vdb-test-support.cc)
set_property(
  SOURCE support/vdb-test-support.cc
  PROPERTY COMPILE_DEFINITIONS VDB_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
           VDB_BUILD_DIR="${PROJECT_BINARY_DIR}" VDB_IS_SANITIZED=$<BOOL:${VDB_SANITIZE}>
)
target_include_directories(vdb-test-support PUBLIC support "${PROJECT_SOURCE_DIR}")
target_compile_definitions(vdb-test-support PUBLIC ${vdb_format_definitions})
# Most tests take far longer to optimise than to run.
target_compile_options(vdb-test-support PUBLIC -O0)
vdb_precompile(vdb-test-support <gmock/gmock.h> <ns3/core-module.h> <ns3/network-module.h>)
target_link_libraries(vdb-test-support PUBLIC vdb::vdb GTest::gmock GTest::gtest_main ${other_libraries})

# Each */*-test.cc is a program, and CTest runs each of its tests in a process of its own.
file(GLOB sources CONFIGURE_DEPENDS */*-test.cc)
foreach(source ${sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE vdb-test-support)
  if(VDB_PRECOMPILE)
    target_precompile_headers(${name} REUSE_FROM vdb-test-support)
  endif()
  # So that one program can be built and run alone.
  file(STRINGS "${source}" runs_command REGEX "RunVdb|FeedVdb|vdb-words-support|GetBuildPath" LIMIT_COUNT 1)
  file(STRINGS "${source}" runs_examples REGEX "\"examples/" LIMIT_COUNT 1)
  if(runs_command)
    add_dependencies(${name} vdb-command)
  endif()
  if(runs_examples)
    add_dependencies(${name} vdb-examples)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)
endforeach()

# The suite that ./test.py runs inside ns-3.
add_executable(vdb-test-suite vdb-test-suite.cc support/vdb-suite-main.cc)
target_compile_options(vdb-test-suite PRIVATE -O0)
target_link_libraries(vdb-test-suite PRIVATE vdb::vdb)
add_test(NAME Ns3Suite COMMAND vdb-test-suite --suite=vdb --verbose)

if(VDB_SANITIZE)
  return()
endif()

set(run_page "${CMAKE_CURRENT_SOURCE_DIR}/project/run-page.py")
foreach(page README.md doc/tutorial.rst doc/network.rst)
  get_filename_component(name ${page} NAME_WE)
  add_test(NAME Manual.${name} COMMAND "${run_page}" ${page} "${PROJECT_BINARY_DIR}")
endforeach()

find_package(benchmark REQUIRED)
add_custom_target(vdb-benchmarks)
file(GLOB sources CONFIGURE_DEPENDS bench/*-bench.cc)
foreach(source ${sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL "${source}")
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE vdb::vdb benchmark::benchmark ${other_libraries})
  add_dependencies(vdb-benchmarks ${name})
endforeach()
target_link_libraries(vdb-codec-bench PRIVATE aec FLAC)
if(TARGET vdb-sixlowpan)
  add_dependencies(vdb-network-bench vdb-sixlowpan vdb-lr-wpan)
endif()

# The fuzzers have a project of their own; this lets the linters see them too.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cc)
add_library(vdb-fuzz-targets OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(vdb-fuzz-targets PRIVATE vdb-test-support)
