# SPDX-License-Identifier: GPL-2.0-only

# This file serves two builds: as contrib/vdb inside ns-3, which defines build_lib, and standalone
# against an installed ns-3. The lists below must equal those in wscript.

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.21)
  project(vdb VERSION 1.0.0 LANGUAGES CXX)
endif()

file(GLOB_RECURSE vdb_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS model/*.cc helper/*.cc)
list(FILTER vdb_sources EXCLUDE REGEX "^helper/cli/")
set(vdb_headers
    helper/i2c-helper.h
    helper/vdb-helper.h
    helper/vdb-plot.h
    helper/vdb-statistics.h
    helper/vdb-trace.h
    helper/vdb-validation.h
    model/code/vdb-bound.h
    model/code/vdb-counts.h
    model/code/vdb-deviation-law.h
    model/code/vdb-error-sets.h
    model/code/vdb-gain.h
    model/code/vdb-histogram.h
    model/code/vdb-problem.h
    model/code/vdb-table.h
    model/code/vdb-word-format.h
    model/i2c/i2c-channel.h
    model/i2c/i2c-energy-model.h
    model/i2c/i2c-net-device.h
    model/i2c/i2c-poller-application.h
    model/i2c/i2c-sensor-application.h
    model/i2c/i2c-transfer.h
    model/io/vdb-error.h
    model/link/vdb-link.h
    model/solver/vdb-solver.h
    model/vdb-error-model.h
)

set(vdb_test_sources
    test/vdb-test-suite.cc
)

find_path(VDB_BOOST_INCLUDE_DIR boost/random/mersenne_twister.hpp)
find_path(VDB_JSON_INCLUDE_DIR nlohmann/json.hpp)
set(vdb_missing "")
if(NOT VDB_BOOST_INCLUDE_DIR)
  string(APPEND vdb_missing " Boost's headers (libboost-dev)")
endif()
if(NOT VDB_JSON_INCLUDE_DIR)
  string(APPEND vdb_missing " nlohmann/json (nlohmann-json3-dev)")
endif()

if(NOT COMMAND build_lib)
  include(helper/cmake/vdb-standalone.cmake)
elseif(vdb_missing)
  message(STATUS "Skipping vdb, which needs:${vdb_missing}")
else()
  include_directories(SYSTEM ${VDB_BOOST_INCLUDE_DIR} ${VDB_JSON_INCLUDE_DIR})
  # Without fused multiply-adds, a search takes the same path on every processor.
  add_compile_options($<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
  build_lib(
    LIBNAME vdb
    SOURCE_FILES ${vdb_sources}
    HEADER_FILES ${vdb_headers}
    LIBRARIES_TO_LINK ${libcore} ${libnetwork} ${libenergy}
    TEST_SOURCES ${vdb_test_sources}
  )
endif()
