# find_package(QnmFast) gives the target QnmFast::qnmfast.
get_filename_component(_qnmfast_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET QnmFast::qnmfast)
  add_library(QnmFast::qnmfast SHARED IMPORTED)
  set_target_properties(QnmFast::qnmfast PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${_qnmfast_prefix}/include")
  if(WIN32)
    set_target_properties(QnmFast::qnmfast PROPERTIES
      IMPORTED_LOCATION "${_qnmfast_prefix}/lib/QnmFast.Native.dll"
      IMPORTED_IMPLIB "${_qnmfast_prefix}/lib/QnmFast.Native.lib")
  elseif(APPLE)
    set_target_properties(QnmFast::qnmfast PROPERTIES
      IMPORTED_LOCATION "${_qnmfast_prefix}/lib/libqnmfast.dylib"
      IMPORTED_SONAME @rpath/libqnmfast.dylib)
  else()
    set_target_properties(QnmFast::qnmfast PROPERTIES
      IMPORTED_LOCATION "${_qnmfast_prefix}/lib/libqnmfast.so"
      IMPORTED_SONAME libqnmfast.so)
  endif()
endif()
unset(_qnmfast_prefix)
