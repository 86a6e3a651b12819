# find_package(tesskit [COMPONENTS gl sculpt tool])
#
#   tesskit::tesskit    the loader, the cooker and the CPU tessellator
#   tesskit::gl         the OpenGL runtime, if it was built
#   tesskit::sculpt     baking from a sculpt, if it was built
#   tesskit::tool       the program; when cross-compiling, the build machine's
#   tesskit_SHADER_DIR  the installed shaders
#   tesskit_add_asset() see tesskitAssets.cmake
#
# The libraries are the shared ones where there are any, unless tesskit_USE_STATIC_LIBS is set.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(tesskit_FOUND FALSE)
  set(tesskit_NOT_FOUND_MESSAGE "tesskit needs CMake 3.20 or later")
  return()
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20...3.25)

include("${CMAKE_CURRENT_LIST_DIR}/tesskitBuild.cmake")
get_filename_component(_tesskit_here "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
foreach(_tesskit_place bin lib include data)
  get_filename_component(_tesskit_${_tesskit_place} "${_tesskit_${_tesskit_place}}" ABSOLUTE
                         BASE_DIR "${_tesskit_here}")
endforeach()
set(tesskit_SHADER_DIR "${_tesskit_data}/tesskit/shaders")

# `links` is what the static library needs. Any further arguments are targets that both kinds need.
function(_tesskit_import target name links)
  set(shared "${_tesskit_lib}/lib${name}.so.${_tesskit_version}")
  set(static "${_tesskit_lib}/lib${name}.a")
  if(TARGET ${target} OR NOT EXISTS "${static}")
    return()
  elseif(EXISTS "${shared}" AND NOT tesskit_USE_STATIC_LIBS)
    string(REGEX MATCH "^[0-9]+" major "${_tesskit_version}")
    add_library(${target} SHARED IMPORTED)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${shared}"
                                               IMPORTED_SONAME "lib${name}.so.${major}")
    set(links "")
  else()
    add_library(${target} STATIC IMPORTED)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${static}")
    separate_arguments(links UNIX_COMMAND "${links}")
  endif()
  target_include_directories(${target} INTERFACE "${_tesskit_include}")
  target_link_libraries(${target} INTERFACE ${ARGN} ${links})
endfunction()

_tesskit_import(tesskit::tesskit tesskit "${_tesskit_core_links}")
_tesskit_import(tesskit::gl tesskit-gl "${_tesskit_gl_links}" tesskit::tesskit)
_tesskit_import(tesskit::sculpt tesskit-sculpt "${_tesskit_sculpt_links}" tesskit::tesskit)

if(NOT CMAKE_CROSSCOMPILING)
  find_program(tesskit_EXECUTABLE tesskit PATHS "${_tesskit_bin}" NO_DEFAULT_PATH)
endif()
find_program(tesskit_EXECUTABLE tesskit NO_CMAKE_FIND_ROOT_PATH)
if(tesskit_EXECUTABLE AND NOT TARGET tesskit::tool)
  add_executable(tesskit::tool IMPORTED)
  set_target_properties(tesskit::tool PROPERTIES IMPORTED_LOCATION "${tesskit_EXECUTABLE}")
endif()

foreach(_tesskit_part IN LISTS tesskit_FIND_COMPONENTS)
  if(TARGET tesskit::${_tesskit_part})
    set(tesskit_${_tesskit_part}_FOUND TRUE)
  elseif(tesskit_FIND_REQUIRED_${_tesskit_part})
    set(tesskit_FOUND FALSE)
    set(tesskit_NOT_FOUND_MESSAGE "this tesskit was installed without '${_tesskit_part}'")
  endif()
endforeach()

include("${CMAKE_CURRENT_LIST_DIR}/tesskitAssets.cmake")
cmake_policy(POP)
