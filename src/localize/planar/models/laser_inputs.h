/* The control and the observation of the laser models. Their state is a pose, in metres from the
 * outer corner of the map's first cell. */
#ifndef MOTES_LOCALIZE_PLANAR_MODELS_LASER_INPUTS_H
#define MOTES_LOCALIZE_PLANAR_MODELS_LASER_INPUTS_H

enum {
    /* The step by odometry: a distance in a direction from the old heading, and a turn. */
    MOTES_STEP_BEARING,
    MOTES_STEP_TRAVEL,
    MOTES_STEP_TURN,
    /* Standard deviations. Veering changes the direction and the heading alike. */
    MOTES_STEP_VEER_NOISE,
    MOTES_STEP_TRAVEL_NOISE,
    MOTES_STEP_SIDEWAYS_NOISE,
    MOTES_STEP_TURN_NOISE,
    /* Quantiles of one more normal draw. Above the first a particle's noise is wider; below the
     * second it stays in place, as if the wheels slipped; below the third it goes the other way. */
    MOTES_STEP_WIDE_ABOVE,
    MOTES_STEP_SLIP_BELOW,
    MOTES_STEP_REVERSE_BELOW,
    /* A square, by its centre and half its side, that gets this share of injected particles. */
    MOTES_NEARBY_X,
    MOTES_NEARBY_Y,
    MOTES_NEARBY_REACH,
    MOTES_NEARBY_SHARE,
    MOTES_LASER_CONTROLS
};

enum {
    MOTES_MAX_BEAMS = 400, /* Keeps a model's context under 4 KB. */
    /* No beam, and no particle that is weighed, is more cells away: integers hold their sums. */
    MOTES_MAX_REACH = 1 << 18
};

enum {
    MOTES_SCAN_POWER, /* To which `laser` raises each beam's likelihood. */
    MOTES_SCAN_RANGE_MAX,
    MOTES_SCAN_LASER_X, /* In the robot's frame, as are the beams. */
    MOTES_SCAN_LASER_Y,
    /* Pairs until the first NaN: a beam's end (x, y), or for `laser_beam` its bearing and range. */
    MOTES_SCAN_BEAMS,
    MOTES_LASER_OBSERVATIONS = MOTES_SCAN_BEAMS + 2 * MOTES_MAX_BEAMS
};

#endif
