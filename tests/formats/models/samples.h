// Small model files for the tests to edit.
#ifndef MOTES_TESTS_FORMATS_MODELS_SAMPLES_H
#define MOTES_TESTS_FORMATS_MODELS_SAMPLES_H

namespace motes_test {

constexpr const char *LOCAL_LEVEL = R"(type: linear_gaussian
transition: [[1]]
observation: [[1]]
process_noise: [[1469.1]]
observation_noise: [[15099]]
initial_mean: [0]
initial_covariance: [[9998530.9]]
observed: [volume]
)";

constexpr const char *BABY_YAML = R"(type: discrete
states: [sated, hungry]
actions: [feed, ignore]
observations: [crying, quiet]
transition:
  ignore: [[0.9, 0.1], [0, 1]]
  feed: [[1, 0], [1, 0]]
observation:
  - [0.1, 0.9]
  - [0.8, 0.2]
reward: [[-5, -15], [0, -10]]
discount: 0.9
)";

constexpr const char *BABY_POMDP = R"(discount: 0.9
values: cost
states: sated hungry
actions: feed ignore
observations: crying quiet
T: feed : * : sated 1
T: ignore
0.9 0.1
0 1
O: * : sated 0.1 0.9
O: * : hungry 0.8 0.2
R: * : hungry : * : * 10
)";

} // namespace motes_test

#endif
