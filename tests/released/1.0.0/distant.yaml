type: beacons
beacons: [[5000002, 1]]
initial_mean: [5000000, 0]
range_variance: 1
observed: [range]
controls: [u, v]
