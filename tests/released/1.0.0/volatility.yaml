type: stochastic_volatility
observed: [a]
options: {seed: 3}
