// Checkpoints whose fields are not those that this Motes would write.
#include "base/archive_facts.h"
#include "filters/checkpoint.h"
#include "filters/saved.h"

#include <regex>

using namespace motes_test;

namespace {

class CheckpointFields : public testing::Test {
  protected:
    const Scratch scratch;
    int files = 0; // Each has a new name, since a file system may sync one that is overwritten.

    std::string file_of(const std::string &bytes) {
        return scratch.write(std::to_string(++files), bytes);
    }

    motes_status load_fields(const Filter &filter, const Fields &fields) {
        return load(filter, file_of(bytes_of(fields)));
    }

    void expect_refusal(const Filter &filter, const Fields &fields, const std::string &cause) {
        const std::string before = bytes_of(filter);
        EXPECT_REFUSED(load_fields(filter, fields), MOTES_ERR_FORMAT, cause);
        EXPECT_EQ(bytes_of(filter), before);
    }
};

const auto kinds = [] {
    std::vector<motes_filter_kind> all(SPECIMEN_KINDS);
    for (int k = 0; k < SPECIMEN_KINDS; ++k) all[k] = static_cast<motes_filter_kind>(k);
    return all;
}();

TEST_F(CheckpointFields, MayComeInAnyOrder) {
    for (const motes_filter_kind kind : kinds) {
        const Specimen saved(kind, 3), resumed(kind, 0);
        ASSERT_OK(load_fields(resumed.filter, fields_of(bytes_of(saved.filter))));
        EXPECT_EQ(bytes_of(resumed.filter), bytes_of(saved.filter)) << kind;
    }
}

TEST_F(CheckpointFields, StateThatIsMissingOrMisshapenIsRefusedBeforeAnythingChanges) {
    const std::regex may_be_missing("^(owner|options|model|histogram.strain|particles.watch)");
    for (const motes_filter_kind kind : kinds) {
        const Specimen saved(kind, 3), other(kind, 1);
        const Fields whole = fields_of(bytes_of(saved.filter));
        const std::string before = bytes_of(other.filter);
        for (const auto &[name, field] : whole) {
            SCOPED_TRACE(name);
            Fields edited = whole;
            edited[name].values += word_of(0);
            EXPECT_REFUSED(load_fields(other.filter, edited), MOTES_ERR_FORMAT,
                           name == "model.model" ? "with model" : name);
            if (std::regex_search(name, may_be_missing)) continue;
            edited.erase(name);
            EXPECT_REFUSED(load_fields(other.filter, edited), MOTES_ERR_FORMAT,
                           "lacks the field '" + name + "'");
        }
        EXPECT_EQ(bytes_of(other.filter), before);
    }
}

TEST_F(CheckpointFields, AnUnknownOneIsRefusedByName) {
    const Specimen saved(MOTES_PARTICLE, 3), other(MOTES_PARTICLE, 1);
    for (const std::string name : {"particles.ages", "options.tempo", "model.parameters.drift"}) {
        Fields fields = fields_of(bytes_of(saved.filter));
        fields[name] = {'Q', word_of(1)};
        expect_refusal(other.filter, fields, "unknown field '" + name + "'");
    }
}

TEST_F(CheckpointFields, AMissingOptionOrParameterHadItsDefault) {
    const Model model = builtin("growth");
    motes_options options = default_options(MOTES_UKF);
    Fields fields = fields_of(bytes_of(make_filter(model, options)));
    ASSERT_EQ(fields.erase("options.ukf_kappa") + fields.erase("model.parameters.process_variance"),
              2);
    EXPECT_OK(load_fields(make_filter(model, options), fields));

    options.ukf_kappa = 1;
    expect_refusal(make_filter(model, options), fields, "ukf_kappa 2, not 1");
    set(model, "process_variance", {3});
    expect_refusal(make_filter(model, MOTES_UKF), fields, "process_variance 10, not 3");
}

TEST_F(CheckpointFields, OnlyOptionsThatShapeResultsMustMatch) {
    const Specimen saved(MOTES_PARTICLE, 3);
    const Fields fields = fields_of(bytes_of(saved.filter));
    motes_options options = specimen_options(MOTES_PARTICLE);
    options.threads = 2, options.ukf_kappa = 1, options.resample_interval = 5;
    EXPECT_OK(load_fields(make_filter(saved.model, options), fields));

    options.resampler = MOTES_RESIDUAL;
    expect_refusal(make_filter(saved.model, options), fields,
                   "resampler 'systematic', not 'residual'");
    options.bin_size[1] = 2;
    expect_refusal(make_filter(saved.model, options), fields, "bin_size[1] 0, not 2");
}

TEST_F(CheckpointFields, ForgedWeightsLeaveAFreshFilter) {
    const Specimen target(MOTES_REJECTION, 3);
    Fields fields = fields_of(bytes_of(target.filter));
    std::string &weights = fields.at("particles.log_weights").values;
    weights.assign(weights.size(), '\xff'); // NaN
    EXPECT_REFUSED(load_fields(target.filter, fields), MOTES_ERR_FORMAT, "has been reset");
    EXPECT_EQ(diagnostics_of(target.filter).steps, 0);
}

// An owner as two releases have it: the later one has lost `tally`, and gained `gain`.
struct Owner {
    uint64_t map = 1, tally = 0;
    double gain = 0;

    static void earlier(void *self, motes_archive *archive) {
        auto *owner = static_cast<Owner *>(self);
        archive->scope = "owner.";
        motes_match_whole(archive, "map", owner->map);
        motes_archive_keep_copy(archive, {"tally", MOTES_STORED_UINT64, &owner->tally, 1, nullptr});
    }
    static void later(void *self, motes_archive *archive) {
        auto *owner = static_cast<Owner *>(self);
        const double half = 0.5;
        archive->scope = "owner.";
        motes_match_whole(archive, "map", owner->map);
        motes_archive_ignore(archive, "tally");
        motes_archive_keep_copy(archive, {"gain", MOTES_STORED_DOUBLE, &owner->gain, 1, &half});
    }
};

TEST_F(CheckpointFields, AnOwnerGainsAndLosesState) {
    const Specimen saved(MOTES_UKF, 3), other(MOTES_UKF, 0);
    const std::string path = scratch.path("run");
    Owner first{1, 42}, second{2};
    const motes_owner earlier{MOTES_OWNER_LOCALIZER, Owner::earlier, &first};
    const motes_owner later{MOTES_OWNER_LOCALIZER, Owner::later, &second};
    ASSERT_OK(motes_filter_save_with(saved.filter.get(), path.c_str(), &earlier));
    EXPECT_REFUSED(load(other.filter, path), MOTES_ERR_FORMAT, "owner 'localizer', not 'none'");
    EXPECT_REFUSED(motes_filter_load_with(other.filter.get(), path.c_str(), &later),
                   MOTES_ERR_FORMAT, "map 1, not 2");
    EXPECT_EQ(diagnostics_of(other.filter).steps, 0);
    second.map = 1;
    ASSERT_OK(motes_filter_load_with(other.filter.get(), path.c_str(), &later));
    EXPECT_EQ(second.gain, 0.5);
    EXPECT_EQ(diagnostics_of(other.filter).steps, 3);
}

std::string version_one(const std::string &kind) {
    return source_path("tests/fuzz/seeds/checkpoint/v1-" + kind);
}

TEST_F(CheckpointFields, VersionOneIsComparedByName) {
    const Specimen particles(MOTES_PARTICLE, 0), histogram(MOTES_HISTOGRAM, 0);
    motes_options seeded = specimen_options(MOTES_PARTICLE), binned = seeded;
    motes_options finer = specimen_options(MOTES_HISTOGRAM);
    seeded.seed = 7, binned.bin_size[0] = 2, finer.grid_cells[1] = 5;
    const std::string file = version_one("particle");
    const auto refusal = MOTES_ERR_FORMAT;
    EXPECT_REFUSED(load(histogram.filter, file), refusal, "filter 'particle', not 'histogram'");
    EXPECT_REFUSED(load(make_filter(particles.model, seeded), file), refusal, "seed 0, not 7");
    EXPECT_REFUSED(load(make_filter(particles.model, binned), file), refusal, "of bin_size");
    EXPECT_REFUSED(load(make_filter(histogram.model, finer), version_one("histogram")), refusal,
                   "of grid_cells");
    set(particles.model, "process_noise", {2, 0, 0, 2});
    EXPECT_REFUSED(load(particles.filter, file), refusal, "of process_noise");
}

TEST_F(CheckpointFields, VersionOneOfAnyOtherLengthIsRefusedBeforeAnythingChanges) {
    const Specimen target(MOTES_KALMAN, 1);
    const std::string whole = read_file(version_one("kalman")), before = bytes_of(target.filter);
    const size_t content = whole.size() - 16;
    for (size_t length = 16; length <= whole.size(); ++length) {
        if (length == content) continue;
        const std::string path = file_of(sealed(whole.substr(0, length)));
        EXPECT_REFUSED(load(target.filter, path), MOTES_ERR_FORMAT,
                       length < content ? "truncated" : "after its last field");
    }
    EXPECT_EQ(bytes_of(target.filter), before);
}

} // namespace
