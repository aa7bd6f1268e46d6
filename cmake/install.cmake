# The installed package. Every path in it is relative, so it can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/gwplace)
install(DIRECTORY include/gwplace TYPE INCLUDE)
install(TARGETS gwplace EXPORT gwplace-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT gwplace-targets NAMESPACE gwplace:: DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/gwplace-config-version.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/gwplace-config.cmake cmake/gwplace-components.cmake
              ${PROJECT_BINARY_DIR}/gwplace-config-version.cmake DESTINATION ${package_dir})

function(gwplace_install_pc pc_name pc_requires)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE pc_to_prefix
             BASE_DIRECTORY ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR OUTPUT_VARIABLE pc_includedir
             BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
  configure_file(cmake/gwplace.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)
endfunction()
gwplace_install_pc(gwplace "")
gwplace_install_pc(gwplace-milp "gwplace cbc cgl osi-clp clp osi coinutils")
gwplace_install_pc(gwplace-json "gwplace nlohmann_json")

set(doc_dir ${CMAKE_INSTALL_DATADIR}/doc/gwplace)
install(FILES LICENSE DESTINATION ${doc_dir})

if(PROJECT_IS_TOP_LEVEL)
  install(FILES README.md DESTINATION ${doc_dir} OPTIONAL)
  install(DIRECTORY docs DESTINATION ${doc_dir} OPTIONAL)
  install(DIRECTORY examples/data DESTINATION ${CMAKE_INSTALL_DATADIR}/gwplace/examples)
  if(TARGET gwplace_cli)
    # Optional, so that the headers can be installed without building anything.
    install(TARGETS gwplace_cli OPTIONAL)
  endif()

  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME
      gwplace-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "/[.]cache/" "${PROJECT_SOURCE_DIR}/build[^/]*/")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
