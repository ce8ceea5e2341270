# SPDX-License-Identifier: GPL-2.0-only

find_package(GTest REQUIRED)
include(GoogleTest)

add_library(vdb-test-support STATIC support/vdb-test-support.cc)
target_compile_definitions(vdb-test-support PRIVATE VDB_SOURCE_DIR="${PROJECT_SOURCE_DIR}" VDB_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_include_directories(vdb-test-support PUBLIC support "${PROJECT_SOURCE_DIR}")
target_compile_options(vdb-test-support PUBLIC -O1)
target_link_libraries(vdb-test-support PUBLIC vdb::vdb GTest::gmock GTest::gtest_main ${NS3_point-to-point_LIBRARY} ${NS3_csma_LIBRARY})

# Each */*-test.cc is a program, and CTest runs each of its tests in a process of its own.
file(GLOB sources CONFIGURE_DEPENDS */*-test.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE vdb-test-support)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS bench/*-bench.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE vdb::vdb benchmark ${NS3_point-to-point_LIBRARY})
endforeach()
