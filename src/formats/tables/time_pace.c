#include "formats/tables/time_pace.h"

#include "base/status.h"

#include <math.h>

enum { FIXED = 1, MONTHLY = 2, WORKING_DAYS = 4, GIVEN = 8, ALL_WAYS = 15 };
enum { WORKING_DAYS_A_WEEK = 5, LONGEST_HOLIDAY = 3, STEPS_A_HOLIDAY = 10, MOST_CONTROLS = 64 };

static const double jitter = 0.025; /* The share of a step by which a gap may differ from it. */
static const double mean_month = 365.2425 / 12 * MOTES_DAY;
/* Months differ in length, and their first or last working day moves about. */
static const double month_slack = 5.0 * MOTES_DAY;

typedef struct gap {
    motes_date from, to;
    double length;
    double steps;
} gap;

/* Narrows the range to the steps within `slack` of `step`, unless there are none. */
static bool narrow(motes_step_range *range, double step, double slack) {
    motes_step_range next = {step - slack, step + slack, true};
    if (range->is_set && range->least > next.least) next.least = range->least;
    if (range->is_set && range->most < next.most) next.most = range->most;
    if (next.least > next.most) return false;
    *range = next;
    return true;
}

/* By how much printing may have changed a gap: 0.33, 0.67, 1 are even. So would 1, 2, 4 be, so the
 * gap must be long beside the last digit, and longer still if that is no fraction. */
static double rounding_of(const gap *self) {
    const double digit =
        self->from.resolution < self->to.resolution ? self->from.resolution : self->to.resolution;
    return self->length > (digit < 1 ? 1.5 : 9.5) * digit && digit < MOTES_DAY ? digit : 0;
}

/* Summer time makes a day an hour shorter or longer. */
static double slack_of(const gap *self, double length) {
    const bool spans_day = self->to.has_day && length >= MOTES_DAY - MOTES_HOUR;
    return jitter * length + (spans_day ? MOTES_HOUR : 0);
}

static bool fits_fixed(motes_pace *pace, const gap *self) {
    const double rounding = rounding_of(self), slack = slack_of(self, self->length);
    if (rounding > pace->rounding) pace->rounding = rounding;
    /* Gaps lie to either side of the step, unless finer digits, as in 9.67, have already fixed it.
     */
    if (pace->first_rounding == 0) pace->first_rounding = rounding;
    const double error = rounding > pace->first_rounding ? rounding : rounding / 2;
    pace->total += self->length;
    return narrow(&pace->fixed, self->length / self->steps, (slack + error) / self->steps) &&
           narrow(&pace->mean, pace->total / pace->steps,
                  slack / self->steps + pace->rounding / pace->steps);
}

static bool fits_months(motes_pace *pace, const gap *self) {
    const double months = round(self->length / mean_month);
    return months >= 1 && fabs(self->length - months * mean_month) <= month_slack &&
           narrow(&pace->months, months / self->steps, 0);
}

/* Seconds, without Saturdays and Sundays; NaN on those. */
static double working_time(motes_date time) {
    const double week = 7.0 * MOTES_DAY, working_week = WORKING_DAYS_A_WEEK * (double)MOTES_DAY;
    const double since_monday = time.seconds + 3.0 * MOTES_DAY; /* 1970 began on a Thursday. */
    const double weeks = floor(since_monday / week), rest = since_monday - weeks * week;
    return rest < working_week ? weeks * working_week + rest : NAN;
}

/* A holiday looks like a missing day, so only a few are allowed for. */
static bool fits_working_days(motes_pace *pace, const gap *self) {
    const double length = working_time(self->to) - working_time(self->from);
    const double slack = slack_of(self, length) / self->steps;
    if (!(length > 0)) return false;
    if (narrow(&pace->working_time, length / self->steps, slack)) return true;
    const double holidays = round(length / MOTES_DAY) - self->steps;
    pace->holidays += holidays;
    return holidays >= 1 && holidays <= LONGEST_HOLIDAY &&
           STEPS_A_HOLIDAY * pace->holidays <= pace->steps &&
           narrow(&pace->working_time, MOTES_DAY, 0);
}

static bool is_length(double control, double length) {
    static const double units[] = {1, 1e-3, 1e3, 60, MOTES_HOUR, MOTES_DAY};
    for (size_t i = 0; i < MOTES_COUNT_OF(units); ++i) {
        if (fabs(control * units[i] - length) <= jitter * length) return true;
    }
    return false;
}

static bool fits_control(motes_pace *pace, double length, const motes_time_place *place) {
    bool fits = false;
    for (size_t i = 0; i < place->control_count && i < MOST_CONTROLS; ++i) {
        if (!is_length(place->controls[i], length)) pace->other_controls |= 1ULL << i;
        fits |= !(pace->other_controls >> i & 1);
    }
    return fits;
}

static bool fits(motes_pace *pace, const gap *self, const motes_time_place *place) {
    unsigned out = pace->ruled_out | (self->to.has_day ? 0 : MONTHLY | WORKING_DAYS);
    pace->steps += self->steps;
    if (!(out & FIXED) && !fits_fixed(pace, self)) out |= FIXED;
    if (!(out & MONTHLY) && !fits_months(pace, self)) out |= MONTHLY;
    if (!(out & WORKING_DAYS) && !fits_working_days(pace, self)) out |= WORKING_DAYS;
    if (!(out & GIVEN) && !fits_control(pace, self->length, place)) out |= GIVEN;
    pace->ruled_out = out;
    return out != ALL_WAYS;
}

/* A clock passes midnight, and a month's number starts again. Twelve hours run from 1 to 12:59. */
static motes_time_verdict judge_fall(motes_pace *pace, gap self, const motes_time_place *place) {
    static const double of_clocks[] = {MOTES_DAY, 12 * MOTES_HOUR, MOTES_HOUR, 60 * MOTES_HOUR, 0};
    const double *period = self.to.has_clock ? of_clocks : place->periods, fall = self.length;
    for (; period && *period > 0 && !self.to.has_day; ++period) {
        self.length = fall + *period;
        if (self.from.seconds >= *period * 13 / 12 || self.length <= 0 || self.length > *period / 2)
            continue;
        motes_pace tried = *pace;
        if (!fits(&tried, &self, place)) continue;
        *pace = tried;
        return MOTES_TIME_EVEN;
    }
    return MOTES_TIME_FALLS;
}

static motes_time_verdict judge(motes_pace *pace, gap self, const motes_time_place *place) {
    if (self.length < 0) return judge_fall(pace, self, place);
    if (self.length > 0) return fits(pace, &self, place) ? MOTES_TIME_EVEN : MOTES_TIME_UNEVEN;
    const bool is_given =
        pace->steps > 0 && !(pace->ruled_out & GIVEN) && fits_control(pace, 0, place);
    return is_given ? MOTES_TIME_EVEN : MOTES_TIME_REPEATS;
}

motes_time_verdict motes_pace_add(motes_pace *pace, motes_date time,
                                  const motes_time_place *place) {
    const motes_date from = pace->previous;
    const gap self = {from, time, (time.seconds - from.seconds) - (time.offset - from.offset),
                      (double)(place->row - pace->previous_row)};
    const motes_time_verdict verdict =
        pace->has_previous ? judge(pace, self, place) : MOTES_TIME_EVEN;
    pace->has_previous = true;
    pace->previous = time;
    pace->previous_row = place->row;
    return verdict;
}
