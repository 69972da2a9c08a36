/* The control and observation of one step. */
#include "localize/planar/laser_model.h"
#include "localize/planar/method.h"
#include "localize/planar/pose.h"

/* Metres. nav2 takes the direction of a shorter step to be noise. */
static const double least_directed_travel = 0.01;

/* For noise, a half turn that only stands for reversing is no turn. */
static double fold(double turn) {
    const double size = fabs(motes_wrap_angle(turn));
    return fmin(size, fabs(MOTES_PI - size));
}

static void add_differential_noise(const double *alpha, double *control) {
    const double travel = control[MOTES_STEP_TRAVEL], travel_squared = travel * travel;
    const double first_turn = travel < least_directed_travel ? 0 : control[MOTES_STEP_BEARING];
    const double first = fold(first_turn), second = fold(control[MOTES_STEP_TURN] - first_turn);
    control[MOTES_STEP_VEER_NOISE] = sqrt(alpha[0] * first * first + alpha[1] * travel_squared);
    control[MOTES_STEP_TURN_NOISE] = sqrt(alpha[0] * second * second + alpha[1] * travel_squared);
    control[MOTES_STEP_TRAVEL_NOISE] =
        sqrt(alpha[2] * travel_squared + alpha[3] * (first * first + second * second));
}

/* Variances in proportion to `travel` and `turn`. */
static void add_omni_noise(const double *alpha, double travel, double turn, double *control) {
    control[MOTES_STEP_TURN_NOISE] = sqrt(alpha[0] * turn + alpha[1] * travel);
    control[MOTES_STEP_TRAVEL_NOISE] = sqrt(alpha[2] * travel + alpha[3] * turn);
    control[MOTES_STEP_SIDEWAYS_NOISE] = sqrt(alpha[4] * travel + alpha[3] * turn);
}

/* While all is well, slipping and reversing must be rare, and kept to short steps. Along a corridor
 * little would tell those particles wrong, and one flaw of the map could make them win. */
static void add_faults(bool in_doubt, double *control) {
    const double longest_short_step = 0.3; /* Metres. */
    control[MOTES_STEP_WIDE_ABOVE] = 1.28; /* 10%. */
    if (!in_doubt && control[MOTES_STEP_TRAVEL] > longest_short_step) return;
    control[MOTES_STEP_SLIP_BELOW] = in_doubt ? -1.28 : -2.58;    /* 10% or 0.5%, */
    control[MOTES_STEP_REVERSE_BELOW] = in_doubt ? -1.64 : -2.81; /* of which half reverse. */
}

void motes_laser_control(const motes_localizer_options *options, const double step[3],
                         bool in_doubt, double control[MOTES_LASER_CONTROLS]) {
    const double travel = motes_pose_length(motes_pose_read(step)), turn = step[2];
    memset(control, 0, MOTES_LASER_CONTROLS * sizeof *control);
    control[MOTES_STEP_BEARING] = motes_atan2(step[1], step[0]);
    control[MOTES_STEP_TRAVEL] = travel;
    control[MOTES_STEP_TURN] = turn;
    const double never = 100; /* Standard deviations. */
    control[MOTES_STEP_WIDE_ABOVE] = never;
    control[MOTES_STEP_SLIP_BELOW] = control[MOTES_STEP_REVERSE_BELOW] = -never;

    if (options->motion_model == MOTES_MOTION_DIFFERENTIAL) {
        add_differential_noise(options->alpha, control);
    } else if (options->motion_model == MOTES_MOTION_OMNI) {
        add_omni_noise(options->alpha, travel * travel, turn * turn, control);
    } else {
        add_omni_noise(options->alpha, travel, fabs(turn), control);
        add_faults(in_doubt, control);
    }
}

/* Beams err together: they see the same walls, through the same flaws of the map. So a scan counts
 * as a few independent beams, however many it has. */
static double beam_power(size_t beam_count, bool in_doubt) {
    const double independent_beams = in_doubt ? 8 : 25;
    const double fewest_beams = 40; /* A scan with fewer counts for less. */
    return independent_beams / fmax((double)beam_count, fewest_beams);
}

void motes_laser_observation(const motes_localizer_options *options, const motes_beams *beams,
                             bool in_doubt, double observation[MOTES_LASER_OBSERVATIONS]) {
    observation[MOTES_SCAN_POWER] = beam_power(beams->count, in_doubt);
    observation[MOTES_SCAN_RANGE_MAX] = beams->range_max;
    observation[MOTES_SCAN_LASER_X] = beams->laser_x;
    observation[MOTES_SCAN_LASER_Y] = beams->laser_y;
    const bool casts_rays = motes_method_of(options)->sensor == MOTES_SENSOR_RAYS;
    double *next = observation + MOTES_SCAN_BEAMS;
    for (const motes_beam *beam = beams->items; beam < beams->items + beams->count; ++beam) {
        *next++ = casts_rays ? beam->bearing : beam->x;
        *next++ = casts_rays ? beam->range : beam->y;
    }
    while (next < observation + MOTES_LASER_OBSERVATIONS) *next++ = NAN;
}
