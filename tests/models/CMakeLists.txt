motes_add_test(models LABEL device
  SOURCES builtin/builtin_test.cpp callback_test.cpp gaussian_test.cpp random_test.cpp runs.cpp)
foreach(name coupled guided resizable draws_float draws_double)
  motes_add_model(test_models ${name} ${name}.c)
endforeach()

motes_add_test(math SOURCES math_test.cpp)
motes_add_test(rare_events SOURCES rare_events_test.cpp)
target_compile_definitions(test_rare_events PRIVATE MOTES_STATES=1) # motes/random.h is for models.

motes_add_test(examples SOURCES examples_test.cpp)
target_compile_definitions(test_examples PRIVATE EXAMPLE_PREFIX="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/example_")
add_dependencies(test_examples
  example_crying_baby example_epidemic example_four_filters example_landmarks example_maze)

motes_add_test(numerics LABEL device
  SOURCES blame_test.cpp builtin/far_test.cpp rounding_test.cpp runs.cpp)
foreach(name counter drifter epidemic_double grower)
  motes_add_model(test_numerics ${name} ${name}.c)
endforeach()
motes_add_model(test_numerics epidemic ${PROJECT_SOURCE_DIR}/examples/epidemic/model.c)
