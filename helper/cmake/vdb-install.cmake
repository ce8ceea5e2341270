# SPDX-License-Identifier: GPL-2.0-only

# What `cmake --install` and `cpack` give.

include(CMakePackageConfigHelpers)
set(vdb_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/vdb)

install(TARGETS vdb EXPORT vdb)
if(VDB_BUILD_COMMAND)
  file(RELATIVE_PATH vdb_bin_to_lib /${CMAKE_INSTALL_BINDIR} /${CMAKE_INSTALL_LIBDIR})
  set_target_properties(vdb-command PROPERTIES INSTALL_RPATH "$ORIGIN/${vdb_bin_to_lib}")
  install(TARGETS vdb-command EXPORT vdb)
endif()
install(FILES ${vdb_headers} "${vdb_module_header}" DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(EXPORT vdb NAMESPACE vdb:: FILE vdbConfig.cmake DESTINATION ${vdb_package_dir})
# A project that asks for an older release gets this one; the changelog has its upgrade steps.
write_basic_package_version_file(vdbConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/vdbConfigVersion.cmake" DESTINATION ${vdb_package_dir})
install(FILES README.md CHANGELOG.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The vdb maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "ns-3 module for approximate sensor links")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves for proved tables of errors, codes samples under them, and simulates\ntheir energy and distortion on radios, I2C, SPI and network links."
)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# The headers include ns-3's, and no others.
set(CPACK_DEBIAN_PACKAGE_DEPENDS libns3-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS parallel)
include(CPack)
