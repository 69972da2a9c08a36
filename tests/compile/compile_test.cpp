// Models in C that are compiled at run time. tests/package covers their kernels.
#include "support/filters.h"

#include "formats/models/model_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <future>

namespace {

using namespace motes_test;
using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
namespace fs = std::filesystem;

// The first state is `start`. The transition is on line 9, and the likelihood on line 12.
std::string model_text(const std::string &start, const std::string &move = "draws->normal[0]",
                       const std::string &fit = "-x[0] * x[0]") {
    return "#define MOTES_STATES 1\n#define MOTES_OBSERVATIONS 1\n#define MOTES_NORMALS 1\n"
           "#include <motes/model.h>\n"
           "MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {\n"
           "    x[0] = " +
           start +
           ";\n}\n"
           "MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, "
           "motes_real *x) {\n    x[0] += " +
           move +
           ";\n}\n"
           "MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) "
           "{\n    return " +
           fit + ";\n}\n";
}

class Compile : public testing::Test {
  protected:
    using File = std::unique_ptr<motes_model_file, void (*)(motes_model_file *)>;

    Compile() {
        setenv("XDG_CACHE_HOME", scratch.path("cache").c_str(), 1);
        use_compiler("cc");
    }
    ~Compile() override {
        for (const char *name : {"XDG_CACHE_HOME", "CC", "MOTES_INCLUDE_DIR"}) unsetenv(name);
    }

    // Through a script that counts the libraries that it links, and then runs `afterwards`.
    void use_compiler(const std::string &compiler, const std::string &afterwards = "") {
        const std::string script = scratch.write(
            "compiler", "#!/bin/sh\n" + compiler + " \"$@\" || exit\n" +
                            "case \"$*\" in *-shared*) echo >>" + scratch.write("links", "") +
                            "; " + afterwards + "\nesac\n");
        chmod(script.c_str(), S_IRWXU);
        setenv("CC", script.c_str(), 1);
    }
    size_t builds() const { return read_file(scratch.path("links")).size(); }

    motes_status load(const std::string &path) {
        const motes_warnings sink = {
            [](void *user, const char *text) {
                static_cast<std::vector<std::string> *>(user)->emplace_back(text);
            },
            &warnings};
        warnings.clear();
        motes_model_file *file = nullptr;
        const motes_status status =
            motes_model_file_open(path.c_str(), &sink, MOTES_BACKEND_CPU, &file);
        files.emplace_back(file, motes_model_file_destroy); // Earlier versions stay loaded.
        return status;
    }

    double first_state(const std::string &path) {
        check(load(path));
        double state = 0;
        check(motes_simulate_initial(motes_model_file_model(files.back().get()), 0, &state));
        return state;
    }

    // This compiler does not unroll `loop` unasked. It may use the array `v`.
    void expect_messages_of(const std::string &compiler, const std::string &loop) {
        use_compiler(compiler);
        const std::string path = scratch.write("m.c", model_text("0", "misspelt"));
        EXPECT_EQ(load(path), MOTES_ERR_FORMAT);
        EXPECT_THAT(motes_error_message(),
                    AllOf(HasSubstr("\n" + path + ":9:"), HasSubstr("x[0] += misspelt"),
                          Not(ContainsRegex("motes-(link|pass)"))));

        ASSERT_OK(load(scratch.write("m.c", model_text("0", "tanh(x[0])"))));
        EXPECT_THAT(warnings,
                    ElementsAre(AllOf(HasSubstr("m.c: the transition did not vectorise"),
                                      HasSubstr("calls tanh()"), Not(HasSubstr("MOTES_UNROLL")))));
        ASSERT_OK(load(scratch.write(
            "m.c", model_text("0", "tanh(motes_normal(&draws->rng))", "tanh(x[0])"))));
        EXPECT_THAT(warnings, ElementsAre(HasSubstr("m.c: the likelihood did not vectorise")));

        const std::string before = "0; motes_real v[3] = {x[0], 1, 2}; ";
        ASSERT_OK(load(scratch.write("m.c", model_text("0", before + loop))));
        EXPECT_THAT(warnings,
                    ElementsAre(AllOf(HasSubstr("Put MOTES_UNROLL"), Not(HasSubstr("libm")))));
        ASSERT_OK(load(scratch.write("m.c", model_text("0", before + "MOTES_UNROLL " + loop))));
        EXPECT_THAT(warnings, IsEmpty());
    }

    Scratch scratch;
    std::vector<std::string> warnings;
    std::vector<File> files;
};

TEST_F(Compile, GivesTheBitsOfTheSameModelBuiltIn) {
    const auto hash_of = [&](const std::string &model) {
        const Outcome outcome =
            run_motes({"run", model, "-", "--particles", "1025", "--backend", "cpu", "--json"},
                      "y\n1\n7\n3\n");
        EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
        EXPECT_THAT(outcome.err, Not(HasSubstr("warning")));
        return outcome.out.substr(outcome.out.find("state_hash"), 32);
    };
    const std::string setting = "\nprocess_variance: 3\n";
    scratch.write("mine.c", read_file(source_path("src/models/builtin/growth.c")));
    EXPECT_EQ(hash_of(scratch.write("own.yaml", "type: mine.c" + setting)),
              hash_of(scratch.write("built_in.yaml", "type: growth" + setting)));
}

TEST_F(Compile, BuildsAgainOnlyWhenAnInputChanges) {
    fs::create_directory(scratch.path("models"));
    scratch.write("a $tart #1.h", "#define START 1\n");
    const std::string include = "#include \"../a $tart #1.h\"\n";
    const std::string path = scratch.write("models/m.c", include + model_text("START"));
    EXPECT_EQ(first_state(path), 1);
    EXPECT_EQ(first_state(path), 1);
    EXPECT_EQ(builds(), 1U);

    scratch.write("a $tart #1.h", "#define START 2\n");
    EXPECT_EQ(first_state(path), 2);
    scratch.write("models/m.c", include + model_text("START + 1"));
    EXPECT_EQ(first_state(path), 3);
    EXPECT_EQ(builds(), 3U);

    setenv("CC", (scratch.path("compiler") + " -O1").c_str(), 1);
    EXPECT_EQ(first_state(path), 3);
    EXPECT_EQ(builds(), 4U);
}

TEST_F(Compile, DoesNotKeepABuildWhoseSourceChangedMeanwhile) {
    const std::string path = scratch.write("m.c", model_text("1"));
    use_compiler("cc", "cp " + scratch.write("edited", model_text("2")) + " " + path);
    EXPECT_EQ(first_state(path), 1);
    EXPECT_EQ(first_state(path), 2);
}

TEST_F(Compile, ReplacesADamagedBuildAndRemovesItOnceItIsOld) {
    const std::string path = scratch.write("m.c", model_text("1"));
    ASSERT_OK(load(path));
    files.clear();
    fs::path library;
    for (const auto &entry : fs::recursive_directory_iterator(scratch.path("cache"))) {
        if (entry.path().extension() == ".so") library = entry.path();
    }
    fs::resize_file(library, 1000);
    fs::last_write_time(library.parent_path(),
                        fs::last_write_time(library) - std::chrono::hours(2));
    EXPECT_EQ(first_state(path), 1);
    EXPECT_FALSE(fs::exists(library.parent_path()));
    EXPECT_TRUE(fs::exists(path)) << "the removal followed a link";
}

TEST_F(Compile, RunsThatStartTogetherShareOneBuild) {
    const std::string path = scratch.write("m.c", model_text("1"));
    std::vector<std::future<Outcome>> runs(4);
    for (auto &run : runs) {
        run = std::async(std::launch::async, [&] {
            return run_motes({"run", path, "-", "--particles", "100", "--backend", "cpu"},
                             "y\n1\n");
        });
    }
    for (auto &run : runs) EXPECT_EQ(run.get().exit_code, 0);
    EXPECT_EQ(builds(), 1U);
}

TEST_F(Compile, AnyFileNameIsOnlyText) {
    const std::string odd = "-@ \"a\", 'b' \\ $(c) `d`;\n%s \xC3\xA9";
    fs::create_directory(scratch.path(odd));
    scratch.write(odd + "/start.h", "#define START 4\n");
    const std::string path =
        scratch.write(odd + "/" + odd + ".c", "#include \"start.h\"\n" + model_text("START"));
    EXPECT_EQ(first_state(path), 4);
    EXPECT_EQ(first_state(path), 4);
    EXPECT_EQ(builds(), 1U);
}

TEST_F(Compile, AFileMayBeNamedLikeOurOwnSymbolsOrLikeAMacro) {
    for (const std::string name : {"model", "table", "linux", "NAN", "1"}) {
        EXPECT_EQ(first_state(scratch.write(name + ".c", model_text("4"))), 4);
        motes_model_info info = {};
        info.struct_size = sizeof info;
        ASSERT_OK(motes_model_describe(motes_model_file_model(files.back().get()), &info));
        EXPECT_EQ(info.name, name);
    }
}

TEST_F(Compile, UndoesFastMathInTheCompilersSetting) {
    use_compiler("cc -Ofast -ffast-math -funsafe-math-optimizations");
    // 0 if the sum is rounded, as it is written, and 1 if the compiler cancels the large terms.
    const std::string start = "(motes_uniform(rng) * 0 + 1 + 1e30) - 1e30";
    EXPECT_EQ(first_state(scratch.write("m.c", model_text(start))), 0);
    const volatile double tiny = 1e-310;
    EXPECT_GT(tiny, 0) << "loading the model changed this program's arithmetic";
}

TEST_F(Compile, RefusesFastMathThatItCannotUndo) {
    const std::string wrapper = scratch.write("wrapper", "cc \"$@\" -ffinite-math-only");
    use_compiler("sh " + wrapper);
    EXPECT_REFUSED(load(scratch.write("m.c", model_text("0"))), MOTES_ERR_FORMAT, "-ffast-math");
}

TEST_F(Compile, UsesOnlyACacheThatIsPrivate) {
    const std::string path = scratch.write("m.c", model_text("1")),
                      cache = scratch.path("cache/motes");
    ASSERT_OK(load(path));
    EXPECT_THAT(warnings, IsEmpty());
    EXPECT_EQ(fs::status(cache).permissions(), fs::perms::owner_all);

    const auto expect_unused = [&](const char *cause) {
        const size_t before = builds();
        EXPECT_EQ(first_state(path), 1);
        EXPECT_THAT(warnings, ElementsAre(AllOf(HasSubstr("without a cache"), HasSubstr(cause))));
        EXPECT_EQ(builds(), before + 1);
    };
    chmod(scratch.path("cache").c_str(), 0777);
    expect_unused("cache: other users can change it");
    chmod(cache.c_str(), 0770);
    expect_unused("motes: other users have access");
    if (chown(cache.c_str(), geteuid() + 1, getegid()) == 0) expect_unused("another user");
}

TEST_F(Compile, PointsAtTheUsersLineAndAtScalarLoops) {
    expect_messages_of("gcc", "for (int k = 0; k < 40; ++k) x[0] += v[k % 3] *= x[0]");
}

#ifdef MOTES_CLANG
TEST_F(Compile, DoesSoWithClangToo) {
    expect_messages_of(MOTES_CLANG, "for (int k = 0; k < 40; ++k) x[0] += motes_sin(x[0])");
}
#endif

TEST_F(Compile, NamesWhatIsMissing) {
    EXPECT_REFUSED(load(scratch.path("absent.c")), MOTES_ERR_IO, "absent.c: No such file");
    fs::create_directory(scratch.path("folder.c"));
    EXPECT_REFUSED(load(scratch.path("folder.c")), MOTES_ERR_IO, "not a regular file");
    EXPECT_REFUSED(load(scratch.write("empty.c", "")), MOTES_ERR_FORMAT, "define MOTES_STATES");

    const std::string path =
        scratch.write("m.c", "int elsewhere(void);\n" + model_text("elsewhere()"));
    EXPECT_REFUSED(load(path), MOTES_ERR_FORMAT, "undefined reference to `elsewhere'");
    setenv("MOTES_INCLUDE_DIR", scratch.path("").c_str(), 1);
    EXPECT_REFUSED(load(path), MOTES_ERR_IO, "has no motes/model.h");
    setenv("CC", "no-such-compiler", 1);
    EXPECT_REFUSED(load(path), MOTES_ERR_UNSUPPORTED, "CC is \"no-such-compiler\"");
}

} // namespace
