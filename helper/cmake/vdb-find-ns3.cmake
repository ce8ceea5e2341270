# SPDX-License-Identifier: GPL-2.0-only

# Finds an installed ns-3: NS3_INCLUDE_DIR, NS3_<module>_LIBRARY, and VDB_NS3_CXX_STANDARD, the
# oldest standard that its headers pass. Debian's own CMake package for ns-3 needs far more than
# its libraries, so they are found directly.

# Ubuntu 22.04 puts the version into the names, and ns-3's own installation its profile too.
set(vdb_ns3_names ns3)
foreach(minor RANGE 48 35 -1)
  list(APPEND vdb_ns3_names ns3.${minor})
endforeach()
find_path(NS3_INCLUDE_DIR ns3/core-module.h PATH_SUFFIXES ${vdb_ns3_names})

# The library needs core, network and energy. The rest serve its radios, examples and tests.
set(vdb_test_modules point-to-point csma internet internet-apps applications mobility propagation
                     spectrum wifi lr-wpan sixlowpan config-store
)
foreach(module core network energy ${vdb_test_modules})
  set(names "")
  foreach(name ${vdb_ns3_names})
    list(APPEND names ${name}-${module} ${name}-${module}-optimized ${name}-${module}-default)
  endforeach()
  find_library(NS3_${module}_LIBRARY NAMES ${names} NAMES_PER_DIR)
endforeach()
if(NOT NS3_INCLUDE_DIR OR NOT NS3_energy_LIBRARY)
  string(APPEND vdb_missing " ns-3 (libns3-dev)")
  return()
endif()

# Packaged headers need not say their version, so ask the compiler.
if(NOT VDB_NS3_CXX_STANDARD OR NOT VDB_NS3_CHECKED_DIR STREQUAL NS3_INCLUDE_DIR)
  set(probe "${PROJECT_BINARY_DIR}/ns3-probe.cc")
  file(WRITE "${probe}" "#include <ns3/core-module.h>\n#include <ns3/network-module.h>\n")
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  foreach(standard 17 20 23)
    try_compile(
      vdb_probe_passes "${PROJECT_BINARY_DIR}/ns3-probe" "${probe}"
      CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${NS3_INCLUDE_DIR}" OUTPUT_VARIABLE output
      CXX_STANDARD ${standard} CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF
    )
    if(vdb_probe_passes)
      set(VDB_NS3_CXX_STANDARD ${standard} CACHE INTERNAL "")
      set(VDB_NS3_CHECKED_DIR "${NS3_INCLUDE_DIR}" CACHE INTERNAL "")
      break()
    endif()
  endforeach()
  unset(CMAKE_TRY_COMPILE_TARGET_TYPE)
  if(NOT vdb_probe_passes)
    message(FATAL_ERROR "ns-3's headers in ${NS3_INCLUDE_DIR} pass no C++ standard:\n${output}")
  endif()
  message(STATUS "Found ns-3 in ${NS3_INCLUDE_DIR}, for C++${VDB_NS3_CXX_STANDARD}")
endif()
