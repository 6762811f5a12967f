# A Python module with a .pxd file beside it is compiled with Cython.
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(
  COMMAND "${Python3_EXECUTABLE}" -c "import Cython; print(Cython.__version__)"
  OUTPUT_VARIABLE cython_version OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT cython_version VERSION_GREATER_EQUAL 3.0)
  message(FATAL_ERROR "lsbp_ros needs Cython 3.0 or later, and ${Python3_EXECUTABLE} has "
    "'${cython_version}'. Install it with: ${Python3_EXECUTABLE} -m pip install 'cython>=3'")
endif()

# Types come from the .pxd alone, so the annotations in the .py stay ordinary ones.
set(directives annotation_typing=False infer_types=True
  boundscheck=False wraparound=False cdivision=True cpow=True initializedcheck=False)
list(JOIN directives , directives)

set(root "${CMAKE_CURRENT_SOURCE_DIR}")
set(compiled "${CMAKE_CURRENT_BINARY_DIR}/compiled")
file(GLOB_RECURSE declarations RELATIVE "${root}" CONFIGURE_DEPENDS "${root}/lsbp_ros/*.pxd")
foreach(declaration IN LISTS declarations)
  string(REGEX REPLACE "\\.pxd$" "" module "${declaration}")
  if(NOT EXISTS "${root}/${module}.py")
    continue()  # only records
  endif()
  get_filename_component(package "${module}" DIRECTORY)
  get_filename_component(name "${module}" NAME)
  string(REPLACE "/" "." target "${module}")
  set(translated "${CMAKE_CURRENT_BINARY_DIR}/${target}.c")
  add_custom_command(
    OUTPUT "${translated}"
    COMMAND "${Python3_EXECUTABLE}" -m cython -3 --depfile -X "${directives}" -I "${root}"
      -o "${translated}" "${root}/${module}.py"
    DEPENDS "${root}/${module}.py" "${root}/${declaration}"
    DEPFILE "${translated}.dep"
    VERBATIM)
  Python3_add_library(${target} MODULE WITH_SOABI "${translated}")
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${compiled}/${package}")
  # Optimised whatever the build type, since colcon sets none. Without fused multiply-adds,
  # a seed gives the same run on every processor.
  target_compile_options(${target} PRIVATE -O3 -ffp-contract=off -fno-math-errno -fno-trapping-math)
  target_compile_definitions(${target} PRIVATE NDEBUG)
  install(TARGETS ${target} LIBRARY DESTINATION "${PYTHON_INSTALL_DIR}/${package}")
endforeach()
