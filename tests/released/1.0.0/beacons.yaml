type: beacons
beacons: [[2, 1]]
observed: [range]
controls: [u, v]
