# A release serves any earlier one with the same major number.
include("${CMAKE_CURRENT_LIST_DIR}/tesskitBuild.cmake")
set(PACKAGE_VERSION "${_tesskit_version}")
string(REGEX MATCH "^[0-9]+" _tesskit_major "${PACKAGE_VERSION}")
if(PACKAGE_FIND_VERSION_MAJOR EQUAL _tesskit_major
   AND NOT PACKAGE_VERSION VERSION_LESS PACKAGE_FIND_VERSION)
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
if(PACKAGE_VERSION VERSION_EQUAL PACKAGE_FIND_VERSION)
  set(PACKAGE_VERSION_EXACT TRUE)
endif()
