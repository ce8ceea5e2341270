# SPDX-License-Identifier: GPL-2.0-only

# The build against an installed ns-3. The top CMakeLists.txt gives the file lists.

option(VDB_BUILD_COMMAND "Build the vdb command" ON)
option(VDB_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(VDB_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(VDB_PRECOMPILE "Precompile the headers that most files include" ON)
# Only with CI's compiler: another one has other warnings, which must not stop a user's build.
set(vdb_is_ci_compiler OFF)
if(PROJECT_IS_TOP_LEVEL AND "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}" STREQUAL "GNU 12.2.0")
  set(vdb_is_ci_compiler ON)
endif()
option(VDB_WERROR "Treat warnings as errors" ${vdb_is_ci_compiler})
option(VDB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${VDB_WERROR}>:-Werror>)
if(VDB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
include(helper/cmake/vdb-find-ns3.cmake)
if(VDB_BUILD_COMMAND)
  find_path(VDB_CLI11_INCLUDE_DIR CLI/CLI.hpp)
  if(NOT VDB_CLI11_INCLUDE_DIR)
    string(APPEND vdb_missing " CLI11 (libcli11-dev)")
  endif()
endif()
if(vdb_missing)
  message(FATAL_ERROR "vdb needs:${vdb_missing}")
endif()
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD ${VDB_NS3_CXX_STANDARD})
endif()

set(vdb_radio_libraries "")
if(NS3_lr-wpan_LIBRARY AND NS3_sixlowpan_LIBRARY)
  foreach(module lr-wpan sixlowpan internet spectrum propagation mobility)
    list(APPEND vdb_radio_libraries ${NS3_${module}_LIBRARY})
  endforeach()
else()
  vdb_leave_out_lr_wpan()
endif()

# Parsing these takes longer than compiling most files.
function(vdb_precompile target)
  if(VDB_PRECOMPILE)
    target_precompile_headers(
      ${target} PRIVATE <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional>
      <sstream> <string> <vector> ${ARGN}
    )
  endif()
endfunction()

# As inside ns-3, public headers are found flat under ns3/, beside one that includes them all.
set(vdb_include_dir "${PROJECT_BINARY_DIR}/include")
set(vdb_module_header "${vdb_include_dir}/ns3/vdb-module.h")
file(MAKE_DIRECTORY "${vdb_include_dir}/ns3")
set(vdb_includes "")
foreach(header ${vdb_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${header}" "${vdb_include_dir}/ns3/${name}" SYMBOLIC)
  string(APPEND vdb_includes "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT "${vdb_module_header}" CONTENT "#pragma once\n${vdb_includes}")

include(GNUInstallDirs)
add_library(vdb SHARED ${vdb_sources})
add_library(vdb::vdb ALIAS vdb)
set_target_properties(
  vdb PROPERTIES OUTPUT_NAME ns3-vdb VERSION ${PROJECT_VERSION}
                 SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
)
target_compile_features(vdb PUBLIC cxx_std_${VDB_NS3_CXX_STANDARD})
target_include_directories(
  vdb PUBLIC "$<BUILD_INTERFACE:${vdb_include_dir}>" $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
)
target_include_directories(
  vdb SYSTEM PUBLIC "${NS3_INCLUDE_DIR}" PRIVATE "${VDB_BOOST_INCLUDE_DIR}" "${VDB_JSON_INCLUDE_DIR}"
)
target_compile_definitions(vdb PRIVATE NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
vdb_precompile(vdb <ns3/application.h> <ns3/simulator.h> <ns3/socket.h> <ns3/trace-helper.h>)
vdb_unite(vdb)
vdb_optimise_less(vdb helper helper_plot helper_study helper_tables json_files model_export)
# -O3 takes longer to compile, and the benchmarks gain little from it.
target_compile_options(vdb PRIVATE $<$<CONFIG:Release>:-O2>)
# Without fused multiply-adds, a search takes the same path on every processor.
target_compile_options(vdb PRIVATE -ffp-contract=off -fno-semantic-interposition)
# Calls within the library are on the path of every transfer, and need not be interposable.
target_link_options(vdb PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)
target_link_libraries(
  vdb PUBLIC ${NS3_core_LIBRARY} ${NS3_network_LIBRARY} ${NS3_energy_LIBRARY} ${vdb_radio_libraries}
  PRIVATE Threads::Threads ZLIB::ZLIB
)

if(VDB_BUILD_COMMAND)
  file(GLOB_RECURSE vdb_command_sources RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS
       helper/cli/*.cc
  )
  add_executable(vdb-command ${vdb_command_sources})
  add_executable(vdb::command ALIAS vdb-command)
  set_target_properties(vdb-command PROPERTIES OUTPUT_NAME vdb EXPORT_NAME command)
  target_compile_definitions(vdb-command PRIVATE VDB_VERSION="${PROJECT_VERSION}")
  target_include_directories(
    vdb-command SYSTEM PRIVATE "${VDB_CLI11_INCLUDE_DIR}" "${VDB_BOOST_INCLUDE_DIR}"
                               "${VDB_JSON_INCLUDE_DIR}"
  )
  # `export` copies the very source that the library compiles.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS model/codec/vdb-codec.h)
  file(READ model/codec/vdb-codec.h vdb_codec_source)
  file(CONFIGURE OUTPUT generated/vdb-codec-source.inc CONTENT "R\"C99(@vdb_codec_source@)C99\"\n" @ONLY)
  target_include_directories(vdb-command PRIVATE "${PROJECT_BINARY_DIR}/generated")
  # The command's own code is on no hot path, and compiles much faster this way.
  target_compile_options(vdb-command PRIVATE -O0)
  vdb_unite(vdb-command)
  target_link_libraries(vdb-command PRIVATE vdb Threads::Threads)
endif()

if(VDB_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(helper/cmake/vdb-install.cmake)
endif()
if(VDB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
