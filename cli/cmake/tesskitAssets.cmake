# tesskit_add_asset(NAME MESH file [OUTPUT file.tess] [OPTIONS option...] [DEPENDS item...])
#
# Adds the target NAME, which runs `tesskit pack` whenever the mesh, a file that it names, the
# options or the tool have changed. MESH and the paths in OPTIONS are relative to the current source
# folder. OUTPUT, by default NAME.tess, is relative to the current binary folder, and its full path
# is the target's property TESSKIT_BLOB. DEPENDS names inputs that the build generates.

# CMake reads a depfile's relative paths from the binary folder, so the tool gets none.
function(_tesskit_absolute_options result)
  set(paths "^--(height|color|normal-map|texture-dir|sculpt|save-maps)$")
  set(named_paths "^--(material-height|material-color|material-normal-map)$")
  set(words "")
  set(option "")
  foreach(word IN LISTS ARGN)
    if(word MATCHES "^(--[^=]+)=(.*)$")
      set(option "${CMAKE_MATCH_1}")
      set(word "${CMAKE_MATCH_2}")
      list(APPEND words "${option}")
    endif()
    set(lead "")
    if(option MATCHES "${named_paths}" AND word MATCHES "^([^=]*=)(.+)$")
      set(lead "${CMAKE_MATCH_1}")
      set(word "${CMAKE_MATCH_2}")
    endif()
    if((option MATCHES "${paths}" OR lead) AND NOT word MATCHES "^\\$<")
      cmake_path(ABSOLUTE_PATH word)
    endif()
    list(APPEND words "${lead}${word}")
    set(option "${word}")
  endforeach()
  set(${result} "${words}" PARENT_SCOPE)
endfunction()

function(tesskit_add_asset name)
  cmake_parse_arguments(PARSE_ARGV 1 asset "" "MESH;OUTPUT" "OPTIONS;DEPENDS")
  if(NOT asset_MESH OR asset_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: tesskit_add_asset(NAME MESH file [OUTPUT file] [OPTIONS option...])")
  elseif(NOT tesskit_EXECUTABLE)
    message(FATAL_ERROR "${name}: no tesskit program was found; set tesskit_EXECUTABLE")
  elseif(NOT asset_OUTPUT)
    set(asset_OUTPUT "${name}.tess")
  endif()
  cmake_path(ABSOLUTE_PATH asset_MESH)
  cmake_path(ABSOLUTE_PATH asset_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
  cmake_path(GET asset_OUTPUT PARENT_PATH folder)
  cmake_path(GET asset_OUTPUT FILENAME file)
  _tesskit_absolute_options(options ${asset_OPTIONS})
  # Make does not notice a changed command, so the command is an input too.
  set(command_file "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.tesskit")
  file(GENERATE OUTPUT "${command_file}" CONTENT "${asset_MESH};${options}\n")
  add_custom_command(
    OUTPUT "${asset_OUTPUT}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
    COMMAND "${tesskit_EXECUTABLE}" pack "${asset_MESH}" -o "${asset_OUTPUT}"
            --depfile "${command_file}.d" ${options}
    DEPENDS "${asset_MESH}" "${tesskit_EXECUTABLE}" "${command_file}" ${asset_DEPENDS}
    DEPFILE "${command_file}.d"
    COMMENT "Packing ${file}"
    VERBATIM)
  add_custom_target(${name} ALL DEPENDS "${asset_OUTPUT}")
  set_target_properties(${name} PROPERTIES TESSKIT_BLOB "${asset_OUTPUT}")
endfunction()
