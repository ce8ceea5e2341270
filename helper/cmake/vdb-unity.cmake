# SPDX-License-Identifier: GPL-2.0-only

option(VDB_UNITY "Compile each folder as one unit, so that headers are parsed once" ON)

# Compiles each folder of a target's sources as one unit.
function(vdb_unite target)
  if(NOT VDB_UNITY OR CMAKE_VERSION VERSION_LESS 3.20)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder "${source}" DIRECTORY)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    # Each unit that reads JSON compiles its whole parser, so the model's files share one.
    file(STRINGS "${source}" reads_json REGEX "vdb-json-field.h|vdb-table-schema.h" LIMIT_COUNT 1)
    if(reads_json AND source MATCHES "^model/")
      set(group json_files)
    endif()
    set_property(SOURCE "${source}" PROPERTY UNITY_GROUP ${group})
  endforeach()
  # NS_LOG_COMPONENT_DEFINE gives the log of every file one name, so each gets its own here.
  set(own_log "#define VDB_JOIN(a, b) a##b
#define VDB_LOG_OF(file) VDB_JOIN(g_log, file)
#define g_log VDB_LOG_OF(VDB_UNITY_FILE)"
  )
  set_target_properties(
    ${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID VDB_UNITY_FILE
                         UNITY_BUILD_CODE_BEFORE_INCLUDE "${own_log}"
  )
endfunction()

# Optimises some units less, in a release build. Most of their code runs once in a simulation.
function(vdb_optimise_less target)
  foreach(group ${ARGN})
    set(unit "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx")
    set_property(SOURCE "${unit}" PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
    # From GCC 13 on, a header that was precompiled at another level is refused, with a warning.
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
      set_property(SOURCE "${unit}" PROPERTY SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
endfunction()
