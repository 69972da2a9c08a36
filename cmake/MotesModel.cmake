# motes_add_model(TARGET NAME FILE) compiles the model in FILE into TARGET: for every CPU level, and
# for CUDA if Motes has that back end and nvcc is found. C code then declares
#   extern const motes_model_definition motes_NAME_definition;
# and passes its address to motes_model_create().
#
# `motes run` compiles models with the same passes and flags: src/compile takes them from here.

include_guard(GLOBAL)
cmake_policy(VERSION 3.22)

# Says which Motes is in use. These are global, since a project that fetches Motes does not see its
# variables. `cuda_version` is the major version of its CUDA runtime, or empty.
function(_motes_configure_models include_folder kernel_folder cuda_version architectures)
  set_property(GLOBAL PROPERTY MOTES_INCLUDE_DIR "${include_folder}")
  set_property(GLOBAL PROPERTY MOTES_KERNEL_DIR "${kernel_folder}")
  set_property(GLOBAL PROPERTY MOTES_CUDA_VERSION "${cuda_version}")
  set_property(GLOBAL PROPERTY MOTES_CUDA_ARCHITECTURES "${architectures}")
endfunction()

# ---- Passes and their flags ----------------------------------------------------------------------

function(_motes_cpu_levels result)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(${result} baseline avx2 avx512 PARENT_SCOPE)
  else()
    set(${result} baseline PARENT_SCOPE)
  endif()
endfunction()

# These keep arithmetic as it is written, whatever flags came before: -ffast-math loses NaN, and to
# fuse a multiply with an add changes bits between machines. Link-time optimisation would move our
# code into functions with other flags. motes/detail/exact_arithmetic.h checks the outcome.
function(_motes_exact_flags result)
  set(flags -ffp-contract=off -fno-fast-math -fno-math-errno -fno-lto)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    # Given the instructions by -march=native, gcc 12 fuses the terms of a rotation all the same.
    list(APPEND flags -mfpmath=sse -mno-fma -mno-fma4 -mno-avx512f)
  endif()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

# Linked with -ffast-math or -Ofast, a library makes the whole process flush tiny numbers to zero.
function(_motes_exact_link_flags result)
  set(${result} -O3 -fno-fast-math -fno-unsafe-math-optimizations PARENT_SCOPE)
endfunction()

# These make loops vectorise, with the same bits at every level.
function(_motes_cpu_flags level result)
  _motes_exact_flags(exact)
  set(flags -O3 -fopenmp-simd ${exact} -fno-trapping-math)
  if(MOTES_SANITIZE)
    list(APPEND flags -O1)
  endif()
  if(level STREQUAL "avx2")
    list(APPEND flags -march=x86-64-v3 -mfma)
  elseif(level STREQUAL "avx512")
    list(APPEND flags -march=x86-64-v4 -mfma -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl
         -mprefer-vector-width=512)
  endif()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

function(_motes_cuda_flags result)
  # These undo a user's --use_fast_math. The warnings are about unused functions and empty loops.
  set(${result} --fmad=false --ftz=false --prec-div=true --prec-sqrt=true -diag-suppress=177,186,550
      -Xcompiler=-ffp-contract=off,-fno-fast-math PARENT_SCOPE)
endfunction()

# With these, an object file needs motes::lazy_runtime in place of the CUDA runtime.
function(_motes_lazy_runtime_flags result)
  get_property(kernels GLOBAL PROPERTY MOTES_KERNEL_DIR)
  set(${result} -I${kernels} -Xcompiler=-includelazy_runtime.h PARENT_SCOPE)
endfunction()

# One link item, so that CMake keeps it whole. With it a program may call the CUDA runtime itself,
# and one that does not still starts without it.
function(_motes_runtime_if_needed library result)
  set(item "-Xlinker --push-state -Xlinker --as-needed \"${library}\" -Xlinker --pop-state")
  cmake_path(GET library PARENT_PATH folder)
  if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    string(APPEND item " -Xlinker -rpath -Xlinker \"${folder}\"")
  endif()
  set(${result} "${item}" PARENT_SCOPE)
endfunction()

# Where nvcc is called directly, it makes code for the same GPUs as the library has.
function(_motes_architecture_flags result)
  get_property(architectures GLOBAL PROPERTY MOTES_CUDA_ARCHITECTURES)
  set(flags "")
  foreach(architecture IN LISTS architectures)
    if(architecture MATCHES "^(all|all-major|native)$")
      list(APPEND flags -arch=${architecture})
    elseif(architecture MATCHES "^([0-9]+[a-z]?)(-real|-virtual)?$")
      if(NOT "${CMAKE_MATCH_2}" STREQUAL "-virtual")
        list(APPEND flags -gencode=arch=compute_${CMAKE_MATCH_1},code=sm_${CMAKE_MATCH_1})
      endif()
      if(NOT "${CMAKE_MATCH_2}" STREQUAL "-real")
        list(APPEND flags -gencode=arch=compute_${CMAKE_MATCH_1},code=compute_${CMAKE_MATCH_1})
      endif()
    endif()
  endforeach()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

# A pass compiles a preamble, the model and a header. It is host, check, cuda or a CPU level.
function(_motes_describe_pass pass preamble_result header_result flags_result)
  set(level ${pass})
  set(header motes/detail/cpu_pass.h)
  if(pass STREQUAL "host" OR pass STREQUAL "baseline")
    set(header motes/detail/${pass}_pass.h)
  elseif(pass STREQUAL "check")
    # The baseline of x86-64 has no fused multiply-add, so little vectorises there.
    _motes_cpu_levels(level)
    if(avx2 IN_LIST level)
      set(level avx2)
    endif()
    set(header motes/detail/vector_check.h)
  endif()
  set(preamble "#define MOTES_CPU_LEVEL ${level}")
  _motes_cpu_flags(${level} flags)
  if(pass STREQUAL "host")
    set(preamble "#define MOTES_HOST_PASS")
  elseif(pass STREQUAL "cuda")
    set(preamble "#include <cuda_runtime.h>")
    set(header model_pass.cuh)
    _motes_cuda_flags(flags)
  endif()
  set(${preamble_result} "${preamble}" PARENT_SCOPE)
  set(${header_result} ${header} PARENT_SCOPE)
  set(${flags_result} ${flags} PARENT_SCOPE)
endfunction()

# ---- Adding passes to a target -------------------------------------------------------------------

function(_motes_write_stub path name file preamble header)
  file(CONFIGURE OUTPUT ${path} CONTENT [[
#define MOTES_MODEL_NAME @name@
#define MOTES_MODEL_TITLE "@name@"
@preamble@
#include "@file@" /* NOLINT(bugprone-suspicious-include) */
#include <@header@>
]] @ONLY)
endfunction()

# A source's options come after its target's, and CMake drops none of them as a repeat.
function(_motes_add_source target path)
  target_sources(${target} PRIVATE ${path})
  set_source_files_properties(${path} TARGET_DIRECTORY ${target} PROPERTIES COMPILE_OPTIONS "${ARGN}")
endfunction()

# Unlike target_link_libraries(), this suits a target that is linked with or without keywords.
function(_motes_link target)
  foreach(library IN LISTS ARGN)
    set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES ${library})
    get_target_property(type ${target} TYPE)
    if(type MATCHES "STATIC_LIBRARY|OBJECT_LIBRARY")
      set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES $<LINK_ONLY:${library}>)
    endif()
  endforeach()
endfunction()

# For a project that has not enabled CUDA as a language, which a function cannot do for it.
function(_motes_run_nvcc target stub flags)
  _motes_architecture_flags(architectures)
  set(folders $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
  set(definitions $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
  if(CMAKE_CUDA_HOST_COMPILER)
    list(APPEND flags -ccbin=${CMAKE_CUDA_HOST_COMPILER})
  endif()
  add_custom_command(OUTPUT ${stub}.o
    COMMAND ${CUDAToolkit_NVCC_EXECUTABLE} -std=c++17 -O3 -Xcompiler=-fPIC,-fvisibility=hidden ${flags} ${architectures}
            "-I$<JOIN:${folders},;-I>" "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},;-D>>"
            -MD -MF ${stub}.d -c ${stub} -o ${stub}.o
    DEPENDS ${stub} DEPFILE ${stub}.d COMMAND_EXPAND_LISTS VERBATIM)
  # A custom command serves only the targets of its own folder, and `target` may lie elsewhere.
  cmake_path(GET stub STEM name)
  add_custom_target(${target}_${name} DEPENDS ${stub}.o)
  add_dependencies(${target} ${target}_${name})
  target_sources(${target} PRIVATE ${stub}.o)
  set_source_files_properties(${stub}.o TARGET_DIRECTORY ${target} PROPERTIES GENERATED ON EXTERNAL_OBJECT ON)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "OBJECT_LIBRARY") # Which hands on only the objects that CMake compiled.
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${stub}.o)
  endif()
endfunction()

# Sets `result` to whether the model has kernels.
function(_motes_add_kernels target name file prefix result)
  _motes_describe_pass(cuda preamble header flags)
  set(stub ${prefix}_cuda.cu)
  _motes_write_stub(${stub} ${name} ${file} "${preamble}" ${header})
  set_property(TARGET ${target} APPEND PROPERTY MOTES_CUDA_PASSES ${stub}) # For the SIMT shim.

  set(${result} OFF PARENT_SCOPE)
  get_property(version GLOBAL PROPERTY MOTES_CUDA_VERSION)
  if(NOT version)
    return()
  endif()
  find_package(CUDAToolkit QUIET)
  if(NOT CUDAToolkit_NVCC_EXECUTABLE OR NOT CUDAToolkit_VERSION_MAJOR EQUAL version)
    message(STATUS "Motes: model ${name} will run on the CPU only: found no nvcc of CUDA ${version}")
    return()
  endif()

  _motes_lazy_runtime_flags(lazy)
  list(APPEND flags ${lazy})
  if(CMAKE_CUDA_COMPILER_LOADED)
    _motes_add_source(${target} ${stub} ${flags})
    target_compile_features(${target} PRIVATE cuda_std_17)
    get_target_property(runtime ${target} CUDA_RUNTIME_LIBRARY)
    if(NOT runtime STREQUAL "None") # The target's own CUDA code must have the runtime that we load.
      set_target_properties(${target} PROPERTIES CUDA_RUNTIME_LIBRARY Shared)
    endif()
  else()
    _motes_run_nvcc(${target} ${stub} "${flags}")
  endif()
  _motes_runtime_if_needed(${CUDA_cudart_LIBRARY} runtime)
  _motes_link(${target} motes::lazy_runtime "${runtime}")
  set(${result} ON PARENT_SCOPE)
endfunction()

# The check is a target of its own, which is never linked and does not take the user's -Werror.
function(_motes_add_check target name file prefix)
  _motes_describe_pass(check preamble header flags)
  # By its path, since compilers keep quiet about what they find in an imported target's folders.
  get_property(include_folder GLOBAL PROPERTY MOTES_INCLUDE_DIR)
  _motes_write_stub(${prefix}_check.c ${name} ${file} "${preamble}" ${include_folder}/${header})
  set(check ${target}_${name}_check)
  add_library(${check} OBJECT EXCLUDE_FROM_ALL)
  set_target_properties(${check} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF COMPILE_WARNING_AS_ERROR OFF)
  target_compile_features(${check} PRIVATE c_std_11)
  target_include_directories(${check} PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
  target_compile_definitions(${check} PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
  _motes_add_source(${check} ${prefix}_check.c ${flags} ${ARGN} -Wno-error -fno-sanitize=all)
  add_dependencies(${target} ${check})
endfunction()

function(motes_add_model target name file)
  get_filename_component(file ${file} ABSOLUTE)
  if(NOT name MATCHES "^[A-Za-z0-9_]+$")
    message(FATAL_ERROR "motes_add_model: the name \"${name}\" may only have letters, digits and underscores")
  elseif(name MATCHES "^(model|parameter|table)$")
    message(FATAL_ERROR "motes_add_model: choose another name than \"${name}\", since motes_${name}_definition is a type")
  elseif(NOT CMAKE_C_COMPILER_LOADED)
    message(FATAL_ERROR "motes_add_model: add C to the languages of project()")
  endif()
  get_property(include_folder GLOBAL PROPERTY MOTES_INCLUDE_DIR)
  target_include_directories(${target} PRIVATE ${include_folder})
  target_compile_features(${target} PRIVATE c_std_11)
  _motes_link(${target} m)

  set(prefix ${CMAKE_CURRENT_BINARY_DIR}/motes_models/${target}/${name})
  _motes_add_kernels(${target} ${name} ${file} ${prefix} has_kernels)

  # A model need not use every argument, nor a pass every function.
  set(quiet -Wno-unused-parameter -Wno-unused-function)
  _motes_cpu_levels(levels)
  foreach(pass host ${levels})
    _motes_describe_pass(${pass} preamble header flags)
    if(has_kernels AND pass STREQUAL "baseline")
      string(APPEND preamble "\n#define MOTES_MODEL_HAS_CUDA")
    endif()
    _motes_write_stub(${prefix}_${pass}.c ${name} ${file} "${preamble}" ${header})
    _motes_add_source(${target} ${prefix}_${pass}.c ${flags} ${quiet} $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
  endforeach()

  if(NOT PROJECT_NAME STREQUAL "motes") # We know which of our own loops are scalar.
    _motes_add_check(${target} ${name} ${file} ${prefix} ${quiet})
  endif()
endfunction()
