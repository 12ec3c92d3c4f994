cmake_minimum_required(VERSION 3.20)
project(hkdist LANGUAGES CXX)

add_subdirectory(cpp_bnb)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
file(GLOB binding_sources CONFIGURE_DEPENDS cpp_bnb/bindings/*.cpp)
# A top-level module, so that it is found even where a checkout shadows the installed package.
pybind11_add_module(_hkdist_core NO_EXTRAS ${binding_sources})
target_link_libraries(_hkdist_core PRIVATE hk_core)
target_compile_options(_hkdist_core PRIVATE -O1)
set_target_properties(_hkdist_core PROPERTIES UNITY_BUILD ON)
install(TARGETS _hkdist_core DESTINATION .)
install(FILES cpp_bnb/bindings/_hkdist_core.pyi DESTINATION .)
