# SPDX-License-Identifier: GPL-2.0-only

file(GLOB sources CONFIGURE_DEPENDS *.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE vdb::vdb ${NS3_point-to-point_LIBRARY})
endforeach()
