// Which lines of a table are rows, and which of their cells are data.
#include "formats/tables/series_reading.h"

namespace {

using namespace motes_test;
using ::testing::HasSubstr;

const char *const separators[] = {",", ";", "\t", "|", " ", "   "};

class Rows : public SeriesReading {
  protected:
    void expect_with_any_separator(const std::string &data, const std::string &values,
                                   const std::string &warning = "") {
        for (const char *separator : separators)
            expect_read(separated_by(separator, data), values, warning);
    }
};

TEST_F(Rows, MaySpellTheNameOfAColumn) {
    expect_with_any_separator("sensor,volume\nvolume,1000\nvolume,1100\n7,1200\n8,1300\n",
                              "1000 1100 1200 1300 ");
    expect_with_any_separator("Title\nvolume,sensor\n1000,VOLUME\n1100,a\n", "1000 1100 ");
    expect_with_any_separator("sensor,volume\nvolume,1000\n", "1000 ");
    expect_with_any_separator("sensor,volume\nvolume,NA\n7,1200\n", "nan 1200 ",
                              ":2: this line is taken for a row");
    expect_read("# sensor,volume\nvolume,1000\n7,1200\n", "1000 1200 ");
    expect_read("sensor,volume\n```a,1000\n7,1200\n", "1000 1200 ");
}

TEST_F(Rows, MaySpellTheWholeHeaderIfThatIsData) {
    model = unnamed + "observed: ['1']\n";
    expect_with_any_separator("0,1\n5,1\n0,1\n1,7\n", "1 1 7 ", ":3: this line is taken for a row");
    model = R"({type: discrete, states: 1, observations: [quiet, observation], transition: [[1]],
                observation: [[0.5, 0.5]]})";
    expect_read("observation\nobservation\nquiet\nobservation\n", "1 0 1 ",
                ":2: this line is taken");
}

TEST_F(Rows, MayBeAllWordsWhereNoColumnIsNamed) {
    model = unnamed;
    expect_with_any_separator("date,z\nMon,NA\nTue,NA\nWed,3\n", "nan nan 3 ");
    expect_read("date,z\n2020-01-01,\n2020-01-02,3\n", "nan 3 ");
    expect_read("y,note\nNA,late\n3,ok\n", "nan 3 ");
    expect_read("t,y\n[s],[m]\n1,3\n", "3 ", ":2: this row is taken for units");
    expect_read("Nile,flows,daily\nyear,z,\n1,3,\n", "3 ", ":2: this line is taken for the header");
    expect_read("<5\n7\n", "7 ", ":1: this line is taken for the header, with \"<5\"");
}

TEST_F(Rows, AreNotPassedOverInSilence) {
    expect_with_any_separator("a,1000\nsensor,volume\nb,1100\n", "1100 ",
                              ":1: this line could be a row of data");
    expect_with_any_separator("sensor,volume\nvolume,lots\n7,1200\n", "7 ",
                              ":1: this line is taken for a title");
    expect_read("other,volume\n1,2\n,\n3,4\n,\n", "2 4 ", ":3: a row of empty cells is no step");
    expect_read("volume\n\n2\n", "2 ", ":2: a blank line is no row");
    EXPECT_THAT(from_file("sensor,volume\na,1\nsensor,volume,2\n"), HasSubstr("found 3"));
}

TEST_F(Rows, AreToldFromTitlesUnitsAndRepeatedHeaders) {
    expect_with_any_separator("volume\nyear,volume\nyear,volume\n1,5\nyear,volume\n2,6\n", "5 6 ");
    expect_with_any_separator("Nile,volume\nyear,volume\n[a],[m3]\n1,5\n", "5 ", "for units");
    expect_read("volume,,\n,,\nyear,volume,\n1,5,\n2,6,\n,,\n", "5 6 ");
    expect_read("Nile volume\n1871 to 1970\nyear volume note\n1 5 a\n", "5 ");
    expect_read("# year,volume\n1,5\n# year,volume\n2,6\n", "5 6 ");
}

TEST_F(Rows, ThatBeginAsCommentsGetAWarning) {
    const std::string warning = ": a row that begins with # is a comment";
    expect_with_any_separator("run,volume\n#1,1000\n#2,1100\n3,1200\n", "1200 ", ":2" + warning);
    expect_with_any_separator("run,volume\n1,1000\n#2,NA\n", "1000 ", ":3" + warning);
    expect_with_any_separator("run,volume\n#1,1000\n", "", ":2" + warning);
    expect_with_any_separator("run,volume\n#volume,1000\n3,1200\n", "1200 ", ":2" + warning);
    expect_with_any_separator("volume,run\n# 1000,1\n1200,3\n", "1200 ", ":2" + warning);
    expect_with_any_separator("#1,1000\nrun,volume\n3,1200\n", "1200 ", ":1: this line could be");
    expect_with_any_separator("run,volume\n\"#1\",1000\n3,1200\n", "1000 1200 ");
    expect_read("# run,volume\n#1,1000\n3,1200\n", "1200 ", ":2" + warning);
    expect_read("run,note,volume,\n#1,\"a,b\",1000,\n3,c,1200,\n", "1200 ", ":2" + warning);
    expect_read("volume\n#1000\n1200\n", "1200 ", ":2" + warning);
    model = unnamed;
    expect_read("#1000\n1200\n", "1200 ", ":1" + warning);
    expect_read("id,z\n#a,NA\n3,1200\n", "1200 ", ":2" + warning);
}

TEST_F(Rows, PlainCommentsGetNone) {
    for (const char *separator : separators) {
        expect_read("# seed 42\n# Nile, yearly\n" + separated_by(separator, "run,volume\n") +
                        "# note\n#\n# wet, cold\n" + separated_by(separator, "3,1200\n"),
                    "1200 ");
    }
}

// The first years of R's Nile, as write.table() gives them.
const std::string quoted_by_r = R"("year","volume"
"1",1871,1120
"2",1872,1160
"3",1873,963
"4",1874,NA
"5",1875,1160
)";
const std::string bare_by_r = "year,volume\n1,1871,1120\n2,1872,1160\n3,1873,963\n4,1874,NA\n"
                              "5,1875,1160\n";
const std::string nile = "1120 1160 963 nan 1160 ";

TEST_F(Rows, MayHaveRsRowNames) {
    for (const std::string &text : {named, unnamed}) {
        model = text;
        expect_with_any_separator(quoted_by_r, nile);
        expect_with_any_separator(bare_by_r, nile, ":2: the rows have one cell more");
        expect_with_any_separator(edited(bare_by_r, "NA", "1210"), "1120 1160 963 1210 1160 ",
                                  "taken for a row name");
        expect_with_any_separator("\"volume\"\n\"1\",963\n\"2\",NA\n", "963 nan ");
        expect_with_any_separator("\"volume\"\n\"Mazda RX4\",NA\n\"Datsun\",21\n", "nan 21 ");
        expect_with_any_separator("\"t\",\"volume\"\n\"7\",1,5\n\"t\",\"volume\"\n\"9\",2,6\n",
                                  "5 6 ");
    }
    model = named;
    expect_read("\"t\";\"volume\"\n\"1\";1;\n\"2\";2;2,5\n", "nan 2.5 ");
    expect_read("\"sensor\" \"volume\"\n\"1\" \"volume\" 5\n\"2\" \"a,\" 6\n", "5 6 ");
    expect_read("\"volume\" \"note\"\n\"1\" 5 \"\"\n\"2\" 6 \"\"\n", "5 6 ");
    expect_read("year,volume\n1,1871,1121\n2,1872,1163\n", "1121 1163 ", "taken for a row name");
    expect_read("volume\n1871 1120\n1872 1160\n", "1120 1160 ", "taken for a row name");
}

TEST_F(Rows, MayEscapeQuotesAsRDoes) {
    for (const char *note : {R"("5\" pipe")", R"("say \"a\", \"b\"")", R"("\"")", R"("a\"")",
                             "\"one\\\"two\nthree\"", R"("C:\data\")", R"("a\""b")"}) {
        for (const char *separator : {" ", ",", "\t"}) {
            const std::string row = note + separated_by(separator, ",5\n");
            std::string data = separated_by(separator, "\"note\",\"volume\"\n");
            for (const char *name : {"\"1\"", "\"2\""})
                data.append(name).append(separator).append(row);
            expect_read(data, "5 5 ");
        }
    }
}

TEST_F(Rows, OtherExtraCellsAreNoRowNames) {
    expect_read("t,volume\n1,5,\n2,6,\n", "5 6 ");
    expect_read("\"id\";\"volume\"\n\"a\";5;\n\"b\";6;\n", "5 6 ");
    expect_read("volume\n1,5\n2,25\n3,5\n", "1.5 2.25 3.5 ");
    expect_read("volume\n1 120\n2 160\n", "1120 2160 ");
    for (const char *data :
         {"t,volume\n1,1120,5\n2,1160,25\n3,963,5\n4,1210,75\n5,1160,5\n",
          "id,volume\n1,5,50\n2,6,25\n", "\"id\",\"volume\"\n\"a\",5,5\n\"b\",6,5\n",
          "id;volume\n1;5;7\n2;6\n", "id;volume\n1;5;7\n1;6;7\n",
          "year;volume\n1871;1120;3\n1872;1160;4\n1873;963;4\n"}) {
        EXPECT_THAT(from_file(data), HasSubstr("f:2: expected 2 cells, found 3")) << data;
    }
    EXPECT_EQ(from_file("volume\n1,7\n2,7\n3,7\n4,7\n5,7\n"), "1.7 2.7 3.7 4.7 5.7 ");
    EXPECT_THAT(warned, HasSubstr("if they are R's row names"));
    model = "{type: beacons, beacons: [[0, 0], [1, 1]]}";
    EXPECT_EQ(from_file("Ranges\n3 4\n5 6\n"), "3 5 ");
}

} // namespace
