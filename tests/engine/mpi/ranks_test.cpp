// One filter over several ranks: the bits of one process, little traffic, and shared failures.
#include "engine/mpi/thread_ranks.h"
#include "filters/particle/scripted.h"

#include <algorithm>

using namespace motes_test;

namespace {

using Work = std::function<Values(const motes_options &)>;

class Ranks : public BackendTest {
  protected:
    static void on_ranks(int count, motes_options settings,
                         const std::function<void(const motes_options &)> &work) {
        settings.threads = 1;
        ThreadRanks::run(count, [&](motes_ranks *ranks) {
            motes_options own = settings;
            own.ranks = ranks;
            if (ranks->rank == 2) own.backend = MOTES_BACKEND_CPU; // Back ends may be mixed.
            EXPECT_NO_THROW(work(own)) << motes_error_message();
        });
    }

    static void expect_as_alone(const motes_options &settings, const Work &work) {
        const Values alone = work(settings);
        for (const int count : {1, 2, 3}) {
            on_ranks(count, settings,
                     [&](const motes_options &own) { EXPECT_EQ(work(own), alone) << count; });
        }
    }

    static Values summary_of(const Filter &filter) {
        const uint64_t hash = hash_of(filter);
        const motes_diagnostics facts = diagnostics_of(filter);
        return {static_cast<double>(hash >> 11), facts.effective_sample_size,
                static_cast<double>(facts.particle_count)};
    }

    static void walk(const Filter &filter, const Values &observations) {
        for (const double &observation : observations)
            check(motes_filter_step(filter.get(), nullptr, &observation));
    }

    Model wanderer = make_model(motes_wanderer_definition);
};
ON_EVERY_BACKEND(Ranks);

TEST_P(Ranks, GiveTheBitsOfOneProcessWithEveryResamplerAndInjection) {
    for (const auto resampler :
         {MOTES_SYSTEMATIC, MOTES_STRATIFIED, MOTES_MULTINOMIAL, MOTES_RESIDUAL}) {
        for (const uint64_t count : {31, 1500}) { // With 31, some ranks have none.
            motes_options settings = options(count);
            settings.resampler = resampler;
            settings.injection = MOTES_INJECT_FIXED;
            settings.injection_share = 0.4;
            expect_as_alone(settings, [&](const motes_options &own) {
                const Filter filter = make_filter(wanderer, own);
                walk(filter, {0.4, 2.5, 1.0});
                return summary_of(filter);
            });
        }
    }
}

TEST_P(Ranks, ResetToOneSeedAndRefuseSeveral) {
    expect_as_alone(options(700), [&](const motes_options &own) {
        const Filter filter = make_filter(wanderer, own);
        walk(filter, {0.4});
        check(motes_filter_reset_seed(filter.get(), 5));
        if (own.ranks && own.ranks->count > 1) {
            EXPECT_EQ(motes_filter_reset_seed(filter.get(), own.ranks->rank), MOTES_ERR_ARGUMENT);
        }
        walk(filter, {2.5, 1.0});
        return summary_of(filter);
    });
}

TEST_P(Ranks, AgreeOnAdaptiveCountsModesSamplesAndEstimates) {
    motes_options settings = options(4000);
    settings.min_particle_count = 100;
    settings.bin_size[0] = settings.bin_size[1] = 1;
    const Filter alone = make_filter(wanderer, settings);
    walk(alone, {0.4, 2.5, 1.0});
    const Estimate expected = estimate_of(alone, 3);

    expect_as_alone(settings, [&](const motes_options &own) {
        const Filter filter = make_filter(wanderer, own);
        walk(filter, {0.4, 2.5, 1.0});
        EXPECT_THAT(estimate_of(filter, 3).covariance, near(expected.covariance, 1e-5));
        Values results = summary_of(filter), states(3 * 41);
        motes_mode best;
        size_t found = 0;
        check(motes_filter_modes(filter.get(), &best, 1, &found));
        check(motes_filter_sample(filter.get(), 40, states.data()));
        check(motes_filter_heaviest(filter.get(), &states[states.size() - 3]));
        results.insert(results.end(), {best.mass, best.mean[0], best.covariance[1]});
        results.insert(results.end(), states.begin(), states.end());
        return results;
    });
}

TEST_P(Ranks, SpreadOneRanksParticleWhenItHasAllTheWeight) {
    const size_t count = 20000; // Several batches for each rank.
    for (const size_t heavy : {size_t{3}, count - 1}) {
        on_ranks(3, options(count), [&](const motes_options &own) {
            const Scripted run(own);
            Values script(count, -INFINITY);
            script[heavy] = 0;
            check(run.update(script));
            motes_particle_view view{};
            view.struct_size = sizeof view;
            check(motes_filter_view(run.filter.get(), &view));
            EXPECT_LE(view.count, count / 3 + 256);
            if (view.backend == MOTES_BACKEND_CPU) {
                EXPECT_EQ(std::count(view.ancestors, view.ancestors + view.count, heavy),
                          view.count);
            }
            EXPECT_TRUE(run.column(0) == Values(count, static_cast<double>(heavy)));
        });
    }
}

TEST_P(Ranks, SendOnlyTheParticlesThatMustMove) {
    motes_options settings = options(1024);
    settings.resample_policy = MOTES_RESAMPLE_ALWAYS;
    on_ranks(2, settings, [&](const motes_options &own) {
        const Scripted run(own);
        const auto bytes_to_resample = [&](const Values &script) {
            check(run.update(script));
            const uint64_t before = own.ranks->bytes_sent;
            run.predict();
            return own.ranks->bytes_sent - before;
        };
        bytes_to_resample({}); // The first step also shares a few particles, to check rounding.
        const uint64_t balanced = bytes_to_resample({});
        EXPECT_LT(balanced, 256);
        // The first rank then has three quarters of the mass: 256 particles of 12 bytes too many.
        EXPECT_NEAR(bytes_to_resample(Values(512, std::log(3))) - balanced,
                    own.ranks->rank == 0 ? 256 * 12 : 0, 12);
    });
}

TEST_P(Ranks, ResumeWhatAnotherNumberOfThemSaved) {
    const Scratch scratch;
    const std::string path = scratch.path("state");
    motes_options settings = options(1500);
    settings.injection = MOTES_INJECT_FIXED;
    const Filter unbroken = make_filter(wanderer, settings);
    walk(unbroken, {0.4, 2.5, 1.0, 3.0});
    const uint64_t expected = hash_of(unbroken);

    on_ranks(3, settings, [&](const motes_options &own) {
        const Filter filter = make_filter(wanderer, own);
        walk(filter, {0.4, 2.5});
        EXPECT_REFUSED(motes_filter_save(filter.get(), scratch.path("absent/state").c_str()),
                       MOTES_ERR_IO, "rank 0");
        check(motes_filter_save(filter.get(), path.c_str()));
    });
    on_ranks(2, settings, [&](const motes_options &own) {
        const Filter filter = make_filter(wanderer, own);
        const std::string wrong = own.ranks->rank == 1 ? scratch.path("absent") : path;
        EXPECT_REFUSED(motes_filter_load(filter.get(), wrong.c_str()), MOTES_ERR_IO, "rank 1");
        check(motes_filter_load(filter.get(), path.c_str()));
        walk(filter, {1.0, 3.0});
        EXPECT_EQ(hash_of(filter), expected);
    });
}

TEST_P(Ranks, AllHearOfOnesFailure) {
    on_ranks(3, options(1000), [&](const motes_options &own) {
        const bool odd_one = own.ranks->rank == 1;
        motes_options other = own;
        motes_filter *none = nullptr;
        other.resample_below = odd_one ? 2 : 0.5;
        EXPECT_REFUSED(motes_filter_create(wanderer.get(), &other, &none), MOTES_ERR_ARGUMENT,
                       "rank 1: resample_below");
        other.resample_below = odd_one ? 0.25 : 0.5;
        EXPECT_REFUSED(motes_filter_create(wanderer.get(), &other, &none), MOTES_ERR_ARGUMENT,
                       "different");

        const Scripted run(own);
        EXPECT_REFUSED(run.update({}, odd_one ? INFINITY : 0), MOTES_ERR_ARGUMENT,
                       "rank 1: observation");
        EXPECT_REFUSED(run.update({}, odd_one), MOTES_ERR_ARGUMENT, "different");
        EXPECT_REFUSED(run.update({NAN}), MOTES_ERR_NUMERIC, "1 of 1000");
        if (odd_one) return;
        EXPECT_REFUSED(run.update({}), MOTES_ERR_DEVICE, "rank 1 has left");
        EXPECT_REFUSED(run.update({}), MOTES_ERR_DEVICE, "cannot go on");
    });
}

} // namespace
