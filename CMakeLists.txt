# SPDX-License-Identifier: GPL-2.0-only

# This file serves two builds: as contrib/vdb inside ns-3, which defines build_lib, and standalone
# against an installed ns-3.

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.21)
  project(vdb VERSION 1.0.0 LANGUAGES CXX)
endif()

# Inside ns-3 the paths must be relative to this folder.
file(GLOB_RECURSE vdb_sources RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS model/*.cc
     helper/*.cc
)
list(FILTER vdb_sources EXCLUDE REGEX "^helper/cli/")

# A header is public if it belongs to the manual's group.
file(GLOB_RECURSE vdb_all_headers RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS model/*.h
     helper/*.h
)
set(vdb_headers "")
foreach(header ${vdb_all_headers})
  file(STRINGS ${header} vdb_group REGEX "@ingroup vdb" LIMIT_COUNT 1)
  if(vdb_group)
    list(APPEND vdb_headers ${header})
  endif()
endforeach()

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
    TEST_SOURCES test/vdb-test-suite.cc
  )
endif()
