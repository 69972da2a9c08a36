type: growth
process_variance: 8
observed: [a]
