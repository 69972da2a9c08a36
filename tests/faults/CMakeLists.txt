add_library(motes_failing_allocator STATIC failing_allocator.c)
target_link_options(motes_failing_allocator INTERFACE LINKER:--undefined=fail_allocation
                    LINKER:--wrap=malloc,--wrap=calloc,--wrap=reallocarray,--wrap=strdup,--wrap=posix_memalign)

add_library(motes_fault_scenarios STATIC scenarios.c)
target_include_directories(motes_fault_scenarios PRIVATE ..)
target_link_libraries(motes_fault_scenarios PUBLIC motes_internal motes_failing_allocator)

motes_add_test(host_faults SOURCES host_test.cpp LIBRARIES motes_fault_scenarios)

add_executable(device_probe device_probe.c)
target_link_libraries(device_probe PRIVATE motes_fault_scenarios)
motes_add_test(device_faults SOURCES device_test.cpp LABEL ptxrun)
target_compile_definitions(test_device_faults PRIVATE MOTES_DEVICE_PROBE="$<TARGET_FILE:device_probe>")
add_dependencies(test_device_faults device_probe)

if(MOTES_TOOLS)
  add_executable(failing_motes $<TARGET_OBJECTS:motes_cli>)
  get_target_property(libraries motes_cli LINK_LIBRARIES)
  # Last, so that it starts to count after the kernels have registered, which a CPU run can spare.
  target_link_libraries(failing_motes PRIVATE ${libraries} motes_io_static motes_static motes_failing_allocator)
  motes_add_test(command_faults SOURCES command_test.cpp)
  target_compile_definitions(test_command_faults PRIVATE MOTES_FAILING_COMMAND="$<TARGET_FILE:failing_motes>")
  add_dependencies(test_command_faults failing_motes)
endif()
