"""A Conan 2 recipe for the checkout that it stands in. See docs/start/install.md."""
import re
from pathlib import Path

from conan import ConanFile
from conan.tools.cmake import CMake, CMakeToolchain, cmake_layout
from conan.tools.files import copy


class Gwplace(ConanFile):
    name = "gwplace"
    description = "Places API gateways across multi-cloud Kubernetes clusters"
    license = "MIT"
    package_type = "header-library"
    settings = "os", "arch", "compiler", "build_type"

    def checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def set_version(self) -> None:
        text = (self.checkout() / "CMakeLists.txt").read_text()
        self.version = re.findall(r"project\(gwplace VERSION (\S+)", text)[0]

    def export_sources(self) -> None:
        for pattern in ("CMakeLists.txt", "LICENSE", "cmake/*", "include/*", "examples/data/*"):
            copy(self, pattern, self.checkout(), self.export_sources_folder, excludes="build/*")

    def layout(self) -> None:
        cmake_layout(self)

    def generate(self) -> None:
        CMakeToolchain(self).generate()

    def build(self) -> None:
        CMake(self).configure()

    def package(self) -> None:
        CMake(self).install()

    def package_id(self) -> None:
        self.info.clear()

    def package_info(self) -> None:
        # The package's own CMake files define the components, from what the host has.
        self.cpp_info.set_property("cmake_find_mode", "none")
        self.cpp_info.builddirs = ["share/cmake/gwplace"]
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
