type: discrete
states: [sated, hungry]
actions: [feed, ignore]
observations: [crying, quiet]
transition: {feed: [[1, 0], [1, 0]], ignore: [[0.9, 0.1], [0, 1]]}
observation: [[0.1, 0.9], [0.8, 0.2]]
reward: {feed: [-5, -15], ignore: [0, -10]}
discount: 0.9
