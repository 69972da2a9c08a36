target_sources(motes_objects PRIVATE engine.c level.c offspring.c reject.c select.c set_up.c threads.c)

_motes_cpu_levels(levels)
foreach(level IN LISTS levels)
  _motes_cpu_flags(${level} flags)
  foreach(bits 32 64)
    set(stub ${CMAKE_CURRENT_BINARY_DIR}/simd_${level}_${bits}.c)
    file(CONFIGURE OUTPUT ${stub} CONTENT [[
#define MOTES_CPU_LEVEL @level@
#define MOTES_SIMD_BITS @bits@
#include "engine/cpu/simd/simd.h"
]] @ONLY)
    target_sources(motes_objects PRIVATE ${stub})
    set_source_files_properties(${stub} TARGET_DIRECTORY motes_objects PROPERTIES COMPILE_OPTIONS "${flags}")
  endforeach()
endforeach()
