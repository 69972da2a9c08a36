// `motes run --keep`: cells are copied as they are, unless a spreadsheet would run them.
#include "formats/files.h"

namespace {

using namespace motes_test;
using ::testing::HasSubstr;

class Keep : public Files {
  protected:
    Outcome run(const std::string &data, const std::string &column) {
        const std::string model = scratch.write("m.yaml", "{type: growth, filter: ekf}");
        return run_motes({"run", model, "-", "--keep", column}, data);
    }

    void expect_copy(const std::string &cell, const std::string &copy) {
        EXPECT_THAT(run("note,y\n" + cell + ",1\n", "note").out, HasSubstr("\n1," + copy + ","))
            << cell;
    }
};

TEST_F(Keep, CopiesCellsExactly) {
    for (const char *cell : {"+01:00",
                             "-05:00",
                             "+0100",
                             "-",
                             "--",
                             "+",
                             "=",
                             "-5%",
                             "-5 m/s",
                             "-1e-3",
                             "-1.2e+05 Pa",
                             "-.5",
                             "007",
                             "1.50",
                             "NA",
                             "+1 (555) 010-0100",
                             "@home",
                             "a=b",
                             "\"  a b \"",
                             "\" \"",
                             "\"a\nb\"",
                             "\"a,\"\"b\"\"\"",
                             "\"a\tb\"",
                             "1\u00A0janv.",
                             "1:00\u202FPM",
                             "a\u200Eb",
                             "é"}) {
        expect_copy(cell, cell);
    }
    expect_copy("  padded ", "padded");
    expect_copy(R"("5\" pipe")", R"("5"" pipe")");
}

TEST_F(Keep, GuardsFormulas) {
    for (const std::string cell :
         {"=1+1", "=A1", "+A1", "-A1", "-2+3", "-1-A1", "+SUM(A1:A9)", "-(1)", "@SUM(A1)",
          "-1+cmd|' /C calc'!A0", "--1*2", "-1e+5+A1"}) {
        expect_copy(cell, "'" + cell);
    }
    expect_copy("\" =1+1\"", "\"' =1+1\"");
    expect_copy("\"\t=1+1\"", "\"'\t=1+1\"");
}

TEST_F(Keep, KeptTimesAreStillWatched) {
    EXPECT_THAT(run("time,y\n1,1\n2,1\n9,1\n", "time").err, HasSubstr(":4: time: the gap"));
}

} // namespace
