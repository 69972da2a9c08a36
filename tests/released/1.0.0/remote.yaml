type: beacons
beacons: [[0, 0], [5000002, 1]]
initial_mean: [5000000, 0]
range_variance: 1
observed: [far, range]
controls: [u, v]
