// A reset to a seed makes a filter as new, and which other calls repeat their draws.
#include "filters/specimen.h"
#include "support/filters.h"

#include <algorithm>

using namespace motes_test;

namespace {

std::string checkpoint_of(const Filter &filter) {
    const Scratch scratch;
    check(motes_filter_save(filter.get(), scratch.path("state").c_str()));
    return read_file(scratch.path("state"));
}

void take_steps(const Filter &filter, motes_filter_kind kind) {
    for (int number = 0; number < 3; ++number) check(specimen_step(filter.get(), kind, number));
}

void expect_as_new(const Model &model, motes_options options) {
    const Filter used = make_filter(model, options);
    take_steps(used, options.filter);
    options.seed = 7;
    const Filter fresh = make_filter(model, options);
    ASSERT_OK(motes_filter_reset_seed(used.get(), 7));
    EXPECT_EQ(diagnostics_of(used).seed, 7);
    EXPECT_EQ(checkpoint_of(used), checkpoint_of(fresh));
    take_steps(used, options.filter);
    take_steps(fresh, options.filter);
    EXPECT_EQ(checkpoint_of(used), checkpoint_of(fresh));
}

// A random walk that only draws, and whose `initial` fails while `*user` is true.
Model drawn_walk(bool *fails) {
    motes_callbacks walk = {};
    walk.struct_size = sizeof walk;
    walk.states = walk.observations = walk.normals = 1;
    walk.user = fails;
    walk.initial = [](void *user, const motes_batch *batch, double *results) {
        std::copy_n(batch->normals, batch->count, results);
        return *static_cast<bool *>(user) ? MOTES_ERR_CALLBACK : MOTES_OK;
    };
    walk.transition = [](void *, const motes_batch *batch, double *results) {
        for (size_t i = 0; i < batch->count; ++i) results[i] = batch->states[i] + batch->normals[i];
        return MOTES_OK;
    };
    walk.log_likelihood = [](void *, const motes_batch *, double *) { return MOTES_OK; };
    motes_model *model = nullptr;
    check(motes_model_create_callbacks(&walk, &model));
    return Model(model);
}

Model growth() {
    motes_model *model = nullptr;
    check(motes_model_create_builtin("growth", &model));
    return Model(model);
}

Values particles_of(const Filter &filter) {
    Values states(diagnostics_of(filter).particle_count);
    check(motes_filter_get_particles(filter.get(), 0, states.size(), states.data(), nullptr));
    return states;
}

class ResetSeed : public BackendTest {};
ON_EVERY_BACKEND(ResetSeed);

TEST_P(ResetSeed, MakesEveryKindOfFilterAsNew) {
    for (int number = 0; number < SPECIMEN_KINDS; ++number) {
        const auto kind = static_cast<motes_filter_kind>(number);
        SCOPED_TRACE(number);
        motes_model *model = nullptr;
        ASSERT_OK(specimen_model(kind, &model));
        motes_options settings = specimen_options(kind);
        if (kind == MOTES_PARTICLE || kind >= MOTES_REJECTION)
            settings.backend = GetParam().backend;
        expect_as_new(Model(model), settings);
    }
}

TEST_P(ResetSeed, IsTheOnlyResetThatRepeatsItsDraws) {
    const Model model = growth();
    const Filter filter = make_filter(model, options(300));
    const Values first = particles_of(filter);
    ASSERT_OK(motes_filter_reset(filter.get()));
    EXPECT_NE(particles_of(filter), first);
    ASSERT_OK(motes_filter_reset_seed(filter.get(), 1));
    EXPECT_NE(particles_of(filter), first);
    ASSERT_OK(motes_filter_reset_seed(filter.get(), 0));
    EXPECT_EQ(particles_of(filter), first);
}

TEST(ResetSeedOnTheHost, ReachesTheDrawsOfAHistogram) {
    bool fails = false;
    expect_as_new(drawn_walk(&fails), specimen_options(MOTES_HISTOGRAM));
}

TEST(ResetSeedOnTheHost, KeepsTheSeedAndTheNoiseAfterAFailure) {
    bool fails = false;
    const Model model = drawn_walk(&fails);
    const Filter filter = make_filter(model, specimen_options(MOTES_PARTICLE));
    const Filter twin = make_filter(model, specimen_options(MOTES_PARTICLE));
    for (const Filter *each : {&filter, &twin}) take_steps(*each, MOTES_PARTICLE);
    fails = true;
    EXPECT_EQ(motes_filter_reset_seed(filter.get(), 7), MOTES_ERR_CALLBACK);
    fails = false;
    for (const Filter *each : {&filter, &twin}) ASSERT_OK(motes_filter_reset(each->get()));
    EXPECT_EQ(checkpoint_of(filter), checkpoint_of(twin));
    EXPECT_REFUSED(motes_filter_reset_seed(nullptr, 7), MOTES_ERR_ARGUMENT, "NULL");
}

} // namespace
