#include "filters/particle/watch.h"

#include "engine/cpu/level.h"

#include <stdio.h>

/* The schedule starts again each time that the inputs reach this much further, beyond NEAR. */
static const double FURTHER = 4, NEAR = 1024;

/* A loss this many times the harmless is warned of at once. A lesser one must be found twice in a
 * row, since at a turning point any state takes a step too small for it. */
static const double SURE_EXCESS = 8;

motes_status motes_watch_create(motes_watch *watch, const motes_model *model) {
    const motes_particle_code *code = model->definition.particles;
    if (code->value_size != sizeof(float) || !motes_model_is_examinable(model)) return MOTES_OK;
    for (int level = (int)motes_cpu_best_level() - MOTES_CPU_BASELINE; level >= 0; --level) {
        if (code->cpu[level])
            return motes_rounding_create(model, code->cpu[level], &watch->rounding);
    }
    return MOTES_OK;
}

void motes_watch_destroy(motes_watch *watch) { motes_rounding_destroy(watch->rounding); }

void motes_watch_reset(motes_watch *watch, const motes_model *model) {
    watch->run = (motes_watch_run){0};
    watch->revision = model->revision;
}

void motes_watch_look_again(motes_watch *watch) {
    watch->run.moves.calls = watch->run.weighings.calls = 0;
    watch->run.looked_reach = watch->run.reach;
}

static bool is_power_of_four(uint64_t count) {
    return (count & (count - 1)) == 0 && (count & 0x5555555555555555u) != 0;
}

static bool is_due(motes_watched_part *part) {
    const uint64_t calls = ++part->calls;
    if (calls < 8) return calls == 1 || (calls == 4 && part->suspected);
    return calls < MOTES_LONGEST_GAP ? is_power_of_four(2 * calls) : calls % MOTES_LONGEST_GAP == 0;
}

/* Missing values are passed over. */
static double largest_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t k = 0; k < count; ++k) largest = motes_max(fabs(values[k]), largest);
    return largest;
}

static bool is_stale(const motes_watch *watch, const motes_model *model) {
    return watch->run.is_stale || watch->revision != model->revision;
}

motes_look motes_watch_count(motes_watch *watch, const motes_model *model, bool moves,
                             const double *control, const double *observation) {
    motes_watch_run *run = &watch->run;
    if (!watch->rounding || run->loss.excess > 0) return (motes_look){false, false};
    if (moves) run->reach += largest_of(control, model->controls);
    if (observation) {
        run->reach = motes_max(run->reach, largest_of(observation, model->observations));
    }
    /* Settings that change at every step are looked at ever more rarely. */
    const bool has_changed = is_stale(watch, model) && is_power_of_four(++run->changes);
    run->is_stale = false;
    watch->revision = model->revision;
    if (has_changed || run->reach > motes_max(NEAR, FURTHER * run->looked_reach)) {
        motes_watch_look_again(watch);
    }
    return (motes_look){moves && is_due(&run->moves), observation && is_due(&run->weighings)};
}

void motes_watch_note(motes_watch *watch, motes_watched_part *part, motes_loss loss) {
    const bool is_sure = loss.excess > (part->suspected ? 1 : SURE_EXCESS);
    part->suspected = loss.excess > 1;
    if (is_sure && watch->run.loss.excess == 0) watch->run.loss = loss;
}

static const char *remedy(const motes_model *model, const motes_loss *loss) {
    if (model->takes_no_origin) return "Define MOTES_DOUBLE in a copy of the model's source";
    if (loss->step == 0) {
        return "Define MOTES_DOUBLE in the model, or give it an origin if its states are far from "
               "zero";
    }
    if (motes_is_gross_error(loss->error, loss->value)) {
        return "Use motes_expm1() for 1 - exp(-r) and motes_log1p() for log(1 + r), or define "
               "MOTES_DOUBLE in the model";
    }
    return "Give the model an origin near that value, or define MOTES_DOUBLE in it";
}

const char *motes_watch_warning(motes_watch *watch, const motes_model *model) {
    const motes_loss *loss = &watch->run.loss;
    if (!(loss->excess > 0)) return NULL;
    const motes_state_label state = motes_label_state(model, loss->state);
    if (loss->step > 0) {
        snprintf(watch->warning, sizeof watch->warning,
                 "the model %s loses its small steps to rounding: %s is near %.3g, where a float "
                 "errs by %.2g in steps of %.2g. %s",
                 model->definition.name, state.text, loss->value, loss->error, loss->step,
                 remedy(model, loss));
    } else {
        snprintf(watch->warning, sizeof watch->warning,
                 "the model %s loses its likelihood to rounding: with %s near %.3g, a float errs "
                 "by %.2g in the log-likelihood. %s",
                 model->definition.name, state.text, loss->value, loss->error, remedy(model, loss));
    }
    return watch->warning;
}

/* A file without these fields has its next step looked at. */
#define KEEP(member, zero)                                                                         \
    motes_archive_keep_copy(archive, MOTES_VALUES("watch." #member, &run->member, 1, &(zero)))

void motes_watch_keep(motes_archive *archive, const motes_watch *watch, const motes_model *model,
                      motes_watch_run *run) {
    static const uint64_t none = 0;
    static const double zero = 0;
    *run = watch->run;
    run->is_stale = is_stale(watch, model);
    KEEP(moves.calls, none);
    KEEP(moves.suspected, none);
    KEEP(weighings.calls, none);
    KEEP(weighings.suspected, none);
    KEEP(reach, zero);
    KEEP(looked_reach, zero);
    KEEP(changes, none);
    KEEP(is_stale, none);
    KEEP(loss.excess, zero);
    KEEP(loss.error, zero);
    KEEP(loss.step, zero);
    KEEP(loss.value, zero);
    KEEP(loss.state, none);
    if (run->loss.state >= model->states) {
        MOTES_ARCHIVE_REFUSE(archive, "it warns of a state that the model lacks");
    }
}
