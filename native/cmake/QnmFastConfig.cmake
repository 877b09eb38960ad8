# find_package(QnmFast) gives the target QnmFast::qnmfast.
get_filename_component(_qnmfast_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET QnmFast::qnmfast)
  add_library(QnmFast::qnmfast SHARED IMPORTED)
  set_target_properties(QnmFast::qnmfast PROPERTIES
    IMPORTED_LOCATION "${_qnmfast_prefix}/lib/libqnmfast.so"
    IMPORTED_SONAME libqnmfast.so
    INTERFACE_INCLUDE_DIRECTORIES "${_qnmfast_prefix}/include")
endif()
unset(_qnmfast_prefix)
