# The settings that every target of this project is compiled with.

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CUDA_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
foreach(language C CXX CUDA)
  set(CMAKE_${language}_VISIBILITY_PRESET hidden)
endforeach()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(OpenMP REQUIRED COMPONENTS C)

set(host_code $<COMPILE_LANGUAGE:C,CXX>)
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
add_compile_options("$<${host_code}:-Wall;-Wextra;-Wshadow>")
# As one group, since CMake drops an option that a parent project has already given.
_motes_exact_flags(exact)
list(JOIN exact " " exact)
add_compile_options("$<$<COMPILE_LANGUAGE:C>:SHELL:${exact}>" $<$<COMPILE_LANG_AND_ID:C,GNU>:-fno-allow-store-data-races>)
# C++ is only the tests, and the peers, which may use all that the processor has.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-fast-math;-fno-math-errno>")
_motes_exact_link_flags(exact)
list(JOIN exact " " exact)
add_link_options("$<HOST_LINK:SHELL:${exact}>")
if(MOTES_WERROR)
  add_compile_options($<${host_code}:-Werror> $<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings>)
endif()
if(MOTES_SANITIZE)
  add_compile_options("$<${host_code}:-fsanitize=${MOTES_SANITIZE};-fno-sanitize-recover=all;-g1>")
  # Instrumented loops do not vectorise, and take minutes to compile if they are unrolled.
  add_compile_options($<$<COMPILE_LANG_AND_ID:C,Clang>:-Wno-pass-failed>)
  add_compile_definitions(MOTES_UNROLL=)
  add_link_options(-fsanitize=${MOTES_SANITIZE})
endif()
