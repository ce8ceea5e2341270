# SPDX-License-Identifier: GPL-2.0-only

# The build against an installed ns-3. The top CMakeLists.txt gives the file lists.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Werror)

find_package(Threads REQUIRED)
foreach(module core network energy point-to-point csma)
  find_library(NS3_${module}_LIBRARY ns3-${module} REQUIRED)
endforeach()

set(vdb_include_dir "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${vdb_include_dir}/ns3")
foreach(header ${vdb_headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${header}" "${vdb_include_dir}/ns3/${name}" SYMBOLIC)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${header}")
  string(APPEND vdb_includes "#include \"ns3/${name}\"\n")
  endif()
endforeach()
# Inside ns-3, its build writes this header.
file(CONFIGURE OUTPUT "${vdb_include_dir}/ns3/vdb-module.h" CONTENT "#pragma once\n${vdb_includes}")

add_library(vdb SHARED ${vdb_sources})
add_library(vdb::vdb ALIAS vdb)
set_target_properties(vdb PROPERTIES OUTPUT_NAME ns3-vdb)
target_include_directories(vdb PUBLIC "$<BUILD_INTERFACE:${vdb_include_dir}>")
target_compile_definitions(vdb PRIVATE NS3_LOG_ENABLE NS3_ASSERT_ENABLE)
target_compile_options(vdb PRIVATE -ffp-contract=off -fno-semantic-interposition)
target_link_libraries(vdb PUBLIC ${NS3_core_LIBRARY} ${NS3_network_LIBRARY} ${NS3_energy_LIBRARY} Threads::Threads)

file(GLOB vdb_command_sources CONFIGURE_DEPENDS helper/cli/*.cc)
add_executable(vdb-command ${vdb_command_sources})
set_target_properties(vdb-command PROPERTIES OUTPUT_NAME vdb)
target_compile_definitions(vdb-command PRIVATE VDB_VERSION="${PROJECT_VERSION}")
target_link_libraries(vdb-command PRIVATE vdb)
# Parsing options needs no speed, and CLI11 compiles in a third of the time this way.
set_source_files_properties(helper/cli/vdb-main.cc PROPERTIES COMPILE_OPTIONS -O0)

add_subdirectory(examples)
enable_testing()
add_subdirectory(test)
