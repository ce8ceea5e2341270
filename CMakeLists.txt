# SPDX-License-Identifier: GPL-2.0-only

# This file serves two builds: as contrib/vdb inside ns-3, which defines build_lib, and standalone
# against an installed ns-3.

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.21)
  project(vdb VERSION 2.0.0 LANGUAGES CXX)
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

# The files that have lr-wpan in their name are left out where ns-3 lacks the modules for radios.
macro(vdb_leave_out_lr_wpan)
  message(STATUS "vdb will have no radios, which need ns-3's lr-wpan and sixlowpan")
  add_compile_definitions(VDB_WITHOUT_LR_WPAN)
  list(FILTER vdb_sources EXCLUDE REGEX "lr-wpan[^/]*$")
  list(FILTER vdb_headers EXCLUDE REGEX "lr-wpan[^/]*$")
endmacro()

find_path(VDB_BOOST_INCLUDE_DIR boost/random/mersenne_twister.hpp)
find_path(VDB_JSON_INCLUDE_DIR nlohmann/json.hpp)
find_package(ZLIB QUIET)
set(vdb_missing "")
if(NOT VDB_BOOST_INCLUDE_DIR)
  string(APPEND vdb_missing " Boost's headers (libboost-dev)")
endif()
if(NOT VDB_JSON_INCLUDE_DIR)
  string(APPEND vdb_missing " nlohmann/json (nlohmann-json3-dev)")
endif()
if(NOT ZLIB_FOUND)
  string(APPEND vdb_missing " zlib (zlib1g-dev)")
endif()

include(helper/cmake/vdb-unity.cmake)
if(NOT COMMAND build_lib)
  include(helper/cmake/vdb-standalone.cmake)
elseif(vdb_missing)
  message(STATUS "Skipping vdb, which needs:${vdb_missing}")
else()
  include_directories(SYSTEM ${VDB_BOOST_INCLUDE_DIR} ${VDB_JSON_INCLUDE_DIR} ${ZLIB_INCLUDE_DIRS})
  # Without fused multiply-adds, a search takes the same path on every processor.
  add_compile_options($<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
  # ns-3 takes each library that this file names in full for one that vdb cannot do without.
  set(vdb_radio_libraries "")
  if("lr-wpan" IN_LIST libs_to_build AND "sixlowpan" IN_LIST libs_to_build)
    foreach(vdb_variable liblr-wpan libsixlowpan libinternet)
      list(APPEND vdb_radio_libraries ${${vdb_variable}})
    endforeach()
  else()
    vdb_leave_out_lr_wpan()
  endif()
  build_lib(
    LIBNAME vdb
    SOURCE_FILES ${vdb_sources}
    HEADER_FILES ${vdb_headers}
    LIBRARIES_TO_LINK ${libcore} ${libnetwork} ${libenergy} ${vdb_radio_libraries}
                      ${ZLIB_LIBRARIES}
    TEST_SOURCES test/vdb-test-suite.cc
  )
  # From 3.36 to 3.42, ns-3 compiles a module in a target apart.
  if(TARGET ${libvdb}-obj)
    vdb_unite(${libvdb}-obj)
  else()
    vdb_unite(${libvdb})
  endif()
endif()
