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
target_compile_definitions(
  vdb-test-support PRIVATE VDB_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           VDB_BUILD_DIR="${PROJECT_BINARY_DIR}"
                           VDB_IS_SANITIZED=$<BOOL:${VDB_SANITIZE}>
)
target_include_directories(vdb-test-support PUBLIC support "${PROJECT_SOURCE_DIR}")
target_compile_options(vdb-test-support PUBLIC $<IF:$<BOOL:${VDB_SANITIZE}>,-O0,-O1>)
target_link_libraries(vdb-test-support PUBLIC vdb::vdb GTest::gmock GTest::gtest_main ${other_libraries})

# Each */*-test.cc is a program, and CTest runs each of its tests in a process of its own.
file(GLOB sources CONFIGURE_DEPENDS */*-test.cc)
foreach(source ${sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE vdb-test-support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)
endforeach()

# The suite that ./test.py runs inside ns-3.
add_executable(vdb-test-suite vdb-test-suite.cc support/vdb-suite-main.cc)
target_link_libraries(vdb-test-suite PRIVATE vdb::vdb)
add_test(NAME Ns3Suite COMMAND vdb-test-suite --suite=vdb --verbose)

if(VDB_SANITIZE)
  return()
endif()

find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS bench/*-bench.cc)
foreach(source ${sources})
  get_filename_component(name "${source}" NAME_WE)
  add_executable(${name} "${source}")
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE vdb::vdb benchmark::benchmark ${other_libraries})
endforeach()

foreach(way install deb git)
  add_test(
    NAME Package.${way}
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/project/use-as-package.sh" ${way} "${PROJECT_BINARY_DIR}"
  )
  set_tests_properties(Package.${way} PROPERTIES RESOURCE_LOCK package TIMEOUT 3000)
endforeach()
add_test(
  NAME Readme.commands
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/project/run-readme.sh" "${PROJECT_BINARY_DIR}"
)

# The fuzzers have a project of their own; this compiles them, so that the linters see them too.
file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cc)
add_library(vdb-fuzz-targets OBJECT ${sources})
target_link_libraries(vdb-fuzz-targets PRIVATE vdb-test-support)

set(lint "${CMAKE_CURRENT_SOURCE_DIR}/project/lint.sh")
foreach(check format shell python layers manual doxygen)
  add_test(NAME Lint.${check} COMMAND "${lint}" ${check} "${PROJECT_BINARY_DIR}")
endforeach()
foreach(folder model helper examples test)
  file(GLOB_RECURSE sources RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS
       "${PROJECT_SOURCE_DIR}/${folder}/*.cc"
  )
  foreach(source ${sources})
    add_test(NAME Lint.tidy.${source} COMMAND "${lint}" tidy "${PROJECT_BINARY_DIR}" ${source})
  endforeach()
endforeach()
