include(CMakePackageConfigHelpers)
set(data ${CMAKE_INSTALL_DATADIR}/kinkband)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/kinkband)

install(TARGETS kinkband)
install(TARGETS kinkband_library EXPORT kinkband-targets)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/parameters DESTINATION ${data})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)

install(DIRECTORY post/kinkband_post python/kinkband DESTINATION ${data}
  PATTERN __pycache__ EXCLUDE)
configure_file(python/link_package.cmake.in link_package.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/link_package.cmake)
file(RELATIVE_PATH KINKBAND_POST_PATH ${CMAKE_INSTALL_FULL_BINDIR}
  ${CMAKE_INSTALL_FULL_DATADIR}/kinkband)
configure_file(post/kinkband-post.in installed/kinkband-post @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/kinkband-post TYPE BIN)

configure_file(kinkband-config.cmake.in kinkband-config.cmake @ONLY)
write_basic_package_version_file(kinkband-config-version.cmake
  COMPATIBILITY AnyNewerVersion)
install(EXPORT kinkband-targets NAMESPACE kinkband:: DESTINATION ${package})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/kinkband-config.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/kinkband-config-version.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
# So that the scripts see the prefix of the installed package, not that of its staging.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_PACKAGE_CONTACT "The kinkband developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY ${PROJECT_DESCRIPTION})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0, openmpi-bin, python3-numpy, python3-scipy, \
python3-matplotlib, python3-meshio, python3-jinja2, python3-h5py, python3-png, \
python3-tifffile, python3-netcdf4")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libdeal.ii-dev, libopenblas-dev, libmuparser-dev, \
paraview, python3-paraview, xvfb")
include(CPack)
