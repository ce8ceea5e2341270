# SPDX-License-Identifier: GPL-2.0-only

# Declares an example that needs vdb and, if given, one more ns-3 module.
function(vdb_add_example name)
  if(COMMAND build_lib_example)
    build_lib_example(
      NAME ${name} SOURCE_FILES ${name}.cc LIBRARIES_TO_LINK ${libvdb} ${lib${ARGN}}
    )
  else()
    add_executable(${name} ${name}.cc)
    target_compile_options(${name} PRIVATE -O1)
    target_link_libraries(${name} PRIVATE vdb::vdb ${NS3_${ARGN}_LIBRARY})
  endif()
endfunction()

vdb_add_example(vdb-simple)
vdb_add_example(vdb-paper)
vdb_add_example(vdb-step-counter)
vdb_add_example(vdb-wearable point-to-point)

find_path(VDB_STB_INCLUDE_DIR stb/stb_image.h)
if(VDB_STB_INCLUDE_DIR)
  include_directories(SYSTEM ${VDB_STB_INCLUDE_DIR})
  vdb_add_example(vdb-image)
else()
  message(STATUS "Skipping the example vdb-image, which needs stb (libstb-dev)")
endif()
