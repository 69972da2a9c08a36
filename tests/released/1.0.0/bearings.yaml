type: bearings_only
bearing_variance: 0.5
controls: [u, zero]
