# A project outside the checkout that knows only C. It finds Motes, or fetches it from MOTES_URL.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C)

# A project may want speed at any price. That must not reach Motes or the models.
add_compile_options("$<$<COMPILE_LANGUAGE:C>:${RECKLESS_FLAGS}>")
add_link_options(${RECKLESS_FLAGS})

if(MOTES_URL)
  include(FetchContent)
  FetchContent_Declare(motes GIT_REPOSITORY ${MOTES_URL} GIT_TAG ${MOTES_TAG})
  FetchContent_MakeAvailable(motes)
else()
  find_package(motes 1 REQUIRED)
endif()

add_compile_options(-Wall -Wextra -Werror)

add_executable(with_shared main.c)
target_link_libraries(with_shared motes::motes)
motes_add_model(with_shared own hills.c)

add_library(models STATIC)
motes_add_model(models own hills_double.c)
add_executable(with_static main.c)
target_link_libraries(with_static PRIVATE models motes::motes_static)

add_executable(exact exact.c)
target_link_libraries(exact motes::motes)

# These do not name the CUDA runtime, which they call.
foreach(library motes_static motes)
  add_executable(cuda_by_${library} EXCLUDE_FROM_ALL calls_cuda.c)
  target_link_libraries(cuda_by_${library} motes::${library})
endforeach()
target_link_libraries(cuda_by_motes models)

add_library(scalar STATIC EXCLUDE_FROM_ALL)
motes_add_model(scalar scalar scalar.c)
