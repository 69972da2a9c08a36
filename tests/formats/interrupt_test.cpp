// Stopping a load, from a program and with a signal. Each load here would otherwise never end, or
// the test counts how often it is asked, so none depends on a clock.
#include "formats/files.h"
#include "formats/models/samples.h"

#include <filesystem>

namespace {

using namespace motes_test;
using ::testing::HasSubstr;

class Interrupt : public Files {
  protected:
    void TearDown() override { motes_set_interrupt_check(nullptr, nullptr); }

    static int ask(void *user) {
        auto *self = static_cast<Interrupt *>(user);
        return ++self->asked > self->patience ? 1 : 0;
    }

    motes_status load(const std::string &path, int questions) {
        asked = 0;
        patience = questions;
        motes_set_interrupt_check(ask, this);
        motes_model_file *file = nullptr;
        const motes_status status = motes_model_file_load(path.c_str(), nullptr, &file);
        EXPECT_EQ(file != nullptr, status == MOTES_OK);
        motes_model_file_destroy(file);
        return status;
    }

    // Starts `motes WORDS` after `setup`, and sends it SIGINT alone once `ready` has returned.
    Outcome interrupt(const std::string &setup, const std::string &words,
                      const std::string &ready) {
        scratch.write("level.yaml", LOCAL_LEVEL);
        scratch.write("data", "volume\n1\n");
        return run_program({"bash", "-c",
                            "cd \"$1\"; " + setup + "\nset -m; \"$0\" " + words +
                                " & set +m; motes=$!\n" + ready + "\nkill -INT $motes; wait $motes",
                            motes_command(), scratch.path("")});
    }

    void expect_nothing_written(const Outcome &outcome) {
        EXPECT_EQ(outcome.exit_code, 130);
        EXPECT_THAT(outcome.err, HasSubstr("interrupted"));
        for (const char *name : {"out", "out.partial", "saved"})
            EXPECT_FALSE(std::filesystem::exists(scratch.path(name))) << name;
    }

    int asked = 0, patience = 0;
};

TEST_F(Interrupt, StopsAShortFileOfMillionsOfEntriesAtAnyPoint) {
    const std::string path = scratch.write(
        "m.pomdp", "states: 1500\nactions: 1\nobservations: 2\nT: * uniform\nO: * uniform\n");
    ASSERT_OK(load(path, 1000));
    const int questions = asked;
    EXPECT_GE(questions, 1500 * 1500 >> 18);
    for (int i = 0; i < questions; ++i) EXPECT_REFUSED(load(path, i), MOTES_ERR_IO, "interrupted");
}

TEST_F(Interrupt, StopsAFileWithoutEnd) {
    EXPECT_REFUSED(load("/dev/zero", 10), MOTES_ERR_IO, "interrupted");
    motes_map *map = nullptr;
    EXPECT_REFUSED(motes_map_load("/dev/zero", nullptr, &map), MOTES_ERR_IO, "interrupted");
}

TEST_F(Interrupt, EndsTheCommandInAnyInput) {
    scratch.write("map.pgm", "P1 2 1 0 1");
    scratch.write("map.yaml", "{image: map.pgm, resolution: 1, origin: [0, 0, 0], negate: 0, "
                              "occupied_thresh: 0.65, free_thresh: 0.2}");
    scratch.write("log", "FLASER 1 1 0 0 0 0 0 0 0 host 0\n");
    for (const std::string words :
         {"run slow.pomdp data", "run level.yaml slow.pomdp", "localize --map slow.pomdp log",
          "localize --map map.yaml log --reference slow.pomdp",
          "localize --map map.yaml log --params slow.pomdp"}) {
        for (const char *writer : {"exec 3>slow.pomdp", "exec 3>slow.pomdp; yes '' >&3 &"}) {
            expect_nothing_written(interrupt("rm -f slow.pomdp; mkfifo slow.pomdp",
                                             words + " --out out --save saved", writer));
        }
    }
}

TEST_F(Interrupt, EndsACompilerAndWhatItStarted) {
    scratch.write("model.c", "");
    const std::string compiler = scratch.write("cc", "#!/bin/sh\nexec 3>'" + scratch.path("alive") +
                                                         "'\necho >&3\nsleep 600 & wait\n");
    std::filesystem::permissions(compiler, std::filesystem::perms::owner_all);
    // The reader of `alive` ends only when every process that holds it has.
    const Outcome outcome = interrupt("mkfifo alive; export CC=$PWD/cc XDG_CACHE_HOME=$PWD/cache",
                                      "run model.c data --backend cpu --out out",
                                      "exec 4<alive; read -r <&4; trap 'cat <&4' EXIT");
    expect_nothing_written(outcome);
    for (const auto &entry : std::filesystem::recursive_directory_iterator(scratch.path("cache")))
        EXPECT_TRUE(entry.is_directory() || entry.path().filename() == "lock") << entry.path();
}

TEST_F(Interrupt, EndsAWaitForAReaderThatHasStopped) {
    scratch.write("long", "volume\n" + repeated("1000\n", 100000));
    const Outcome outcome =
        interrupt("mkfifo rows", "run level.yaml long --out rows", "exec 3<rows; read -r <&3");
    EXPECT_EQ(outcome.exit_code, 130);
}

} // namespace
