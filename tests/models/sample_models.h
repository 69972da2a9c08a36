// The models that the tests of rounding and of blame compile.
#ifndef MOTES_TESTS_SAMPLE_MODELS_H
#define MOTES_TESTS_SAMPLE_MODELS_H

#include <motes/motes.h>

extern "C" const motes_model_definition motes_counter_definition, motes_drifter_definition,
    motes_epidemic_definition, motes_epidemic_double_definition, motes_grower_definition;

#endif
