# An overlay port for the checkout that it stands in. See docs/start/install.md.
# The package is headers and relocatable CMake files, the same for every triplet.
get_filename_component(source "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(build "${CURRENT_BUILDTREES_DIR}/${TARGET_TRIPLET}")

file(REMOVE_RECURSE "${build}")
vcpkg_execute_required_process(
  COMMAND "${CMAKE_COMMAND}" -S "${source}" -B "${build}" -DGWPLACE_BUILD_CLI=OFF
          -DGWPLACE_BUILD_EXAMPLES=OFF -DGWPLACE_BUILD_TESTS=OFF -DGWPLACE_BUILD_BENCH=OFF
  WORKING_DIRECTORY "${CURRENT_BUILDTREES_DIR}" LOGNAME configure-${TARGET_TRIPLET})
vcpkg_execute_required_process(
  COMMAND "${CMAKE_COMMAND}" --install "${build}" --prefix "${CURRENT_PACKAGES_DIR}"
  WORKING_DIRECTORY "${CURRENT_BUILDTREES_DIR}" LOGNAME install-${TARGET_TRIPLET})

file(REMOVE_RECURSE "${CURRENT_PACKAGES_DIR}/share/doc" "${CURRENT_PACKAGES_DIR}/share/gwplace/examples")
# vcpkg wants a .pc file that has Libs under lib/. The depth, and so the prefix in it, is the same.
file(MAKE_DIRECTORY "${CURRENT_PACKAGES_DIR}/lib")
file(RENAME "${CURRENT_PACKAGES_DIR}/share/pkgconfig" "${CURRENT_PACKAGES_DIR}/lib/pkgconfig")
file(INSTALL "${CMAKE_CURRENT_LIST_DIR}/usage" DESTINATION "${CURRENT_PACKAGES_DIR}/share/gwplace")
file(INSTALL "${source}/LICENSE" DESTINATION "${CURRENT_PACKAGES_DIR}/share/gwplace" RENAME copyright)
