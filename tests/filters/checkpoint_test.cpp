#include "filters/cases.h"
#include "filters/filter.h"
#include "filters/saved.h"

#include <csignal>
#include <filesystem>
#include <sys/resource.h>
#include <sys/stat.h>

using namespace motes_test;
namespace fs = std::filesystem;

namespace {

class Checkpoint : public testing::Test {
  protected:
    const Scratch scratch;
    const std::string path = scratch.path("run.motes");

    long files() const { return std::distance(fs::directory_iterator(scratch.path("")), {}); }
};

TEST_F(Checkpoint, EveryFilterResumesBitForBit) {
    for (int number = 0; number < SPECIMEN_KINDS; ++number) {
        const auto kind = static_cast<motes_filter_kind>(number);
        SCOPED_TRACE(motes_filter_kind_name(kind));
        const Specimen unbroken(kind, 3), resumed(kind, 1);
        ASSERT_OK(save(unbroken.filter, path));
        ASSERT_OK(load(resumed.filter, path));
        EXPECT_EQ(bytes_of(resumed.filter), read_file(path));
        unbroken.advance(3, 6);
        resumed.advance(3, 6);
        expect_same_belief(resumed.filter, unbroken.filter, states_of(resumed.model), 0);
        EXPECT_EQ(diagnostics_of(resumed.filter).steps, 6);
    }
    EXPECT_EQ(files(), 1);
}

TEST_F(Checkpoint, TheFuzzersSeedsOfBothVersionsLoad) {
    for (const std::string version : {"v1-", "v2-"}) {
        for (int number = 0; number < SPECIMEN_KINDS; ++number) {
            const auto kind = static_cast<motes_filter_kind>(number);
            const std::string name = version + motes_filter_kind_name(kind);
            SCOPED_TRACE(name);
            const Specimen unbroken(kind, 6), resumed(kind, 0);
            ASSERT_OK(load(resumed.filter, source_path("tests/fuzz/seeds/checkpoint/" + name)));
            resumed.advance(3, 6);
            expect_same_belief(resumed.filter, unbroken.filter, states_of(resumed.model), 1e-12);
        }
    }
}

TEST_F(Checkpoint, ARunMovesBetweenBackEnds) {
    const Model model = random_linear(3, 2);
    const Steps steps = patchy_run(model, 4);
    const std::vector<Backend> backends = all_backends();
    const std::string unbroken = bytes_of(run(model, backends[0].options(1000), steps));
    ASSERT_OK(save(make_filter(model, backends[0].options(1000)), path));
    for (size_t k = 0; k < steps.size(); ++k) {
        const Filter filter =
            make_filter(model, (k % 2 ? backends[1] : backends.back()).options(1000));
        ASSERT_OK(load(filter, path));
        ASSERT_OK(step(filter, steps[k].control, steps[k].observation));
        ASSERT_OK(save(filter, path));
    }
    EXPECT_EQ(read_file(path), unbroken);
}

TEST_F(Checkpoint, EveryTruncationAndEveryAlteredByteIsRefused) {
    const Specimen saved(MOTES_KALMAN, 3), other(MOTES_KALMAN, 1);
    const std::string whole = bytes_of(saved.filter), before = bytes_of(other.filter);
    for (size_t k = 0; k < whole.size(); ++k) {
        EXPECT_REFUSED(
            load(other.filter, scratch.write("cut" + std::to_string(k), whole.substr(0, k))),
            MOTES_ERR_FORMAT, "truncated");
        std::string altered = whole;
        altered[k] ^= 1 << k % 8;
        EXPECT_REFUSED(load(other.filter, scratch.write(std::to_string(k), altered)),
                       MOTES_ERR_FORMAT,
                       k < 8    ? "not a Motes checkpoint"
                       : k < 16 ? "format version"
                                : "damaged");
    }
    EXPECT_EQ(bytes_of(other.filter), before);
}

TEST_F(Checkpoint, AMismatchIsRefusedByName) {
    const Specimen saved(MOTES_PARTICLE, 3);
    ASSERT_OK(save(saved.filter, path));
    const auto expect_refusal = [&](const Model &model, motes_options options, const char *cause) {
        const Filter filter = make_filter(model, options);
        const std::string before = bytes_of(filter);
        EXPECT_REFUSED(load(filter, path), MOTES_ERR_FORMAT, cause);
        EXPECT_EQ(bytes_of(filter), before);
    };
    const motes_options same = specimen_options(MOTES_PARTICLE);
    motes_options seeded = same, slower = same;
    seeded.seed = 7, slower.alpha_fast = 0.25;
    expect_refusal(saved.model, default_options(MOTES_UKF), "filter 'particle', not 'ukf'");
    expect_refusal(builtin("growth"), same, "model 'linear_gaussian', not 'growth'");
    expect_refusal(linear(3, 1, 2), same, "states 2, not 3");
    expect_refusal(saved.model, seeded, "seed 0, not 7");
    expect_refusal(saved.model, slower, "alpha_fast");

    const Model changed = linear(2, 1, 2, {{"process_noise", {2, 0, 0, 2}}});
    expect_refusal(changed, same, "other values of process_noise");
    const Filter filter = make_filter(changed, same);
    set(changed, "process_noise", {1, 0, 0, 1});
    EXPECT_OK(load(filter, path));

    const Model growth = builtin("growth");
    ASSERT_OK(save(make_filter(growth, MOTES_EKF), path));
    set(growth, "process_variance", {3});
    expect_refusal(growth, default_options(MOTES_EKF), "process_variance 10, not 3");
}

// Saves with a limit on the size of files, at which `handler` takes the signal.
[[noreturn]] void save_until(rlim_t bytes, void (*handler)(int), const Filter &filter,
                             const std::string &path) {
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, handler);
    _exit(save(filter, path));
}

TEST_F(Checkpoint, AKillOrAFullDiskDuringASaveLeavesTheOldFileWhole) {
    const Specimen specimen(MOTES_KALMAN, 3);
    ASSERT_OK(save(specimen.filter, path));
    const std::string old = read_file(path);
    specimen.advance(3, 4);
    EXPECT_EXIT(save_until(100, SIG_IGN, specimen.filter, path),
                testing::ExitedWithCode(MOTES_ERR_IO), "");
    EXPECT_EQ(files(), 1);
    const auto die = [](int) { raise(SIGKILL); };
    for (const size_t bytes : {size_t{0}, old.size() / 2, old.size() - 1}) {
        EXPECT_EXIT(save_until(bytes, die, specimen.filter, path), testing::KilledBySignal(SIGKILL),
                    "");
    }
    EXPECT_EQ(read_file(path), old);
    ASSERT_OK(save(specimen.filter, path));
    EXPECT_EQ(read_file(path), bytes_of(specimen.filter));
}

TEST_F(Checkpoint, KeepsLinksAndPermissionsAndRefusesOtherKindsOfFile) {
    const Specimen specimen(MOTES_DISCRETE, 1);
    const std::string real = scratch.write("real", "old"), pipe = scratch.path("pipe");
    fs::permissions(real, fs::perms(0640));
    fs::create_symlink(real, path);
    ASSERT_OK(save(specimen.filter, path));
    EXPECT_EQ(read_file(real), bytes_of(specimen.filter));
    EXPECT_EQ(fs::status(real).permissions(), fs::perms(0640));

    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    EXPECT_REFUSED(save(specimen.filter, pipe), MOTES_ERR_IO, "not a regular file");
    EXPECT_REFUSED(load(specimen.filter, pipe), MOTES_ERR_IO, "not a regular file");
    EXPECT_REFUSED(save(specimen.filter, scratch.path("no/such")), MOTES_ERR_IO, "no/such");
    EXPECT_REFUSED(load(specimen.filter, scratch.path("absent")), MOTES_ERR_IO, "absent");
}

} // namespace
