motes_add_test(localize SOURCES planar/localizer_test.cpp planar/models_test.cpp planar/robot.cpp LABEL device)
