cmake_minimum_required(VERSION 3.16)
project(QnmFastExamples C Fortran)
find_package(QnmFast REQUIRED)

add_executable(sweep_c sweep.c)
target_link_libraries(sweep_c PRIVATE QnmFast::qnmfast)

add_executable(sweep_fortran sweep.f90)
target_link_libraries(sweep_fortran PRIVATE QnmFast::qnmfast)
