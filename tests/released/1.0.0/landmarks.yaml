type: landmarks
landmarks: [[2, 1]]
controls: [u, v, duration, zero]
