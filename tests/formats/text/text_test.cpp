// The layers under every format: lines, numbers, YAML, tables, and writing.
#include "formats/files.h"

#include "formats/tables/csv.h"
#include "formats/tables/csv_write.h"
#include "formats/text/choice.h"
#include "formats/text/json.h"
#include "formats/text/names.h"
#include "formats/text/number.h"
#include "formats/text/yaml_load.h"

#include <zlib.h>

#include <cmath>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <random>

namespace {

using namespace motes_test;
using namespace std::string_literals;
using ::testing::HasSubstr;

class Text : public Files {
  protected:
    // The lines, each followed by '|'; and then the message if reading failed.
    std::string lines_of(const std::string &content) {
        motes_text *text = nullptr;
        motes_status status =
            motes_text_open(scratch.write("f", content).c_str(), &warnings, &text);
        std::string lines;
        for (char *line = nullptr; status == MOTES_OK; lines += line + "|"s) {
            status = motes_text_read_line(text, &line);
            if (!line) break;
        }
        motes_text_close(text);
        return status == MOTES_OK ? lines : lines + motes_error_message();
    }

    std::string gzipped(const std::string &content) {
        gzFile file = gzopen(scratch.path("z").c_str(), "wb");
        gzwrite(file, content.data(), content.size());
        gzclose(file);
        return read_file(scratch.path("z"));
    }
};

template <class Unit>
std::string encoded(const std::basic_string<Unit> &text, bool big_endian) {
    std::string bytes;
    for (const Unit unit : text) {
        for (size_t i = 0; i < sizeof unit; ++i) {
            bytes += char(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
        }
    }
    return bytes;
}

TEST_F(Text, EveryLineEndAndEncodingGivesTheSameLines) {
    const std::string expected = "ab é||€😀|";
    EXPECT_EQ(lines_of("ab é\n\n€😀\n"), expected);
    EXPECT_EQ(lines_of("\xEF\xBB\xBF"s + "ab\u00A0é\r\n\r€😀"), expected);
    for (const bool big : {false, true}) {
        EXPECT_EQ(lines_of(encoded(u"\uFEFFab é\r\n\r\n€😀"s, big)), expected);
        EXPECT_EQ(lines_of(encoded(u"ab é\n\n€😀"s, big)), expected);
        EXPECT_EQ(lines_of(encoded(U"\uFEFFab é\n\n€😀"s, big)), expected);
    }
    EXPECT_EQ(warned, "");
    EXPECT_EQ(lines_of("ab\n\xE9 \x80"), "ab|é €|");
    EXPECT_THAT(warned, HasSubstr("f:2: the text is not UTF-8"));
}

TEST_F(Text, LineEndsAndCharactersMaySpanBuffers) {
    std::u16string wide;
    for (int i = 0; i < 70000; ++i) wide += u"😀a\r\n";
    const std::string expected = repeated("😀a|", 70000);
    EXPECT_TRUE(lines_of(encoded(u"\uFEFF" + wide, false)) == expected);
    EXPECT_TRUE(lines_of(repeated("😀a\r\n", 70000)) == expected);
}

TEST_F(Text, ColourCodesAreDropped) {
    EXPECT_EQ(lines_of("\33[01;31m\33[KFLASER\33[m\33[K 1\n\33[32m# a\33[0m\n\33[1"),
              "FLASER 1|# a| [1|");
}

TEST_F(Text, CompressedStreamsMayFollowOneAnother) {
    EXPECT_EQ(lines_of(gzipped("a\nb") + gzipped("c\n") + "\0\0"s), "a|bc|");
    const std::string twice = lines_of(read_file(source_path("tests/fuzz/seeds/log/bzip2")));
    EXPECT_EQ(twice, repeated(lines_of(read_file(source_path("tests/fuzz/seeds/log/tum"))), 2));
    const std::string whole = gzipped("first\nsecond\n");
    EXPECT_THAT(lines_of(whole.substr(0, whole.size() - 4)),
                ::testing::MatchesRegex("first.second.*cut short"));
    EXPECT_THAT(lines_of(whole + "junk"), HasSubstr("gzip data are damaged"));
}

TEST_F(Text, RefusesWhatIsNoText) {
    EXPECT_THAT(lines_of("PK\3\4rest"), HasSubstr("spreadsheet"));
    EXPECT_THAT(lines_of("\177ELF\2\1\1\3\4"), HasSubstr("binary data"));
    EXPECT_THAT(lines_of("a\n" + std::string(MOTES_TEXT_LINE_LIMIT + 1, 'x')),
                HasSubstr("f:2: the line is longer than the limit"));
}

TEST(Numbers, AgreeWithTheCLibraryAndAreWrittenShortest) {
    std::mt19937_64 random(1);
    for (int i = 0; i < 20000; ++i) {
        const int exponent = i % 8 ? int(random() % 100) - 40 : int(random() % 2000) - 1000;
        const double value = std::ldexp(i % 5 ? 1 + double(random() >> 12) / 0x1p52 : 1, exponent);
        char text[64];
        double parsed = 0;
        snprintf(text, sizeof text, "%.*g", 1 + i % 25, -value);
        ASSERT_TRUE(motes_parse_number(text, &parsed) && parsed == strtod(text, nullptr)) << text;
        motes_format_number(value, text);
        ASSERT_EQ(strtod(text, nullptr), value) << text;
    }
    for (const char *text : {"0", "0.1", "-1120", "1469.1", "0.00001", "1e-6", "1e16", "1.5e300",
                             "0.30000000000000004"}) {
        char written[MOTES_NUMBER_SIZE];
        motes_format_number(strtod(text, nullptr), written);
        EXPECT_STREQ(written, text);
    }
    double unused = 0;
    for (const char *text : {"", "-", ".", "1e", "1e+", "0x10", "1 ", "1.2.3", "e5", "1,5"}) {
        EXPECT_FALSE(motes_parse_number(text, &unused)) << text;
    }
}

TEST(Choices, MayBeAsLongAsAPluginsName) {
    const char *choices = "nav2_amcl::DifferentialMotionModel|rao-blackwellised";
    EXPECT_EQ(motes_find_choice(choices, "nav2_amcl::DifferentialMotionModel"), 0);
    EXPECT_EQ(motes_find_choice(choices, "Rao_Blackwellised"), 1);
    EXPECT_EQ(motes_find_choice(choices, "rao"), -1);
}

class Yaml : public Files {
  protected:
    // The number under `x`, or the message of the first failure.
    std::string x_of(const std::string &content) {
        motes_yaml *document = nullptr;
        const motes_yaml_node *node = nullptr;
        double value = 0;
        const bool is_read =
            motes_yaml_load(scratch.write("f", content).c_str(), nullptr, &document) == MOTES_OK &&
            motes_yaml_require(motes_yaml_root(document), "x", &node) == MOTES_OK &&
            motes_yaml_number(node, &value) == MOTES_OK;
        motes_yaml_destroy(document);
        return is_read ? std::to_string(int(value)) : motes_error_message();
    }
};

TEST_F(Yaml, ResolvesAliasesAndMergeKeys) {
    EXPECT_EQ(x_of("---\na: &n 3\n\t\nx: *n\n---\n"), "3");
    EXPECT_EQ(x_of("a: &m {x: 1}\nb: &n {x: 2}\n<<: [*m, *n]"), "1");
    EXPECT_EQ(x_of("a: &m {x: 1}\n<<: *m\nx: '5'"), "5");
}

TEST_F(Yaml, FaultsHaveTheirLineAndKey) {
    EXPECT_THAT(x_of("a: 1\nx: 0,5"), HasSubstr("f:2: x: \"0,5\" is not a number: YAML takes"));
    EXPECT_THAT(x_of("x: 1\n\nx: 2"),
                HasSubstr("f:3: x: the key stands twice: here and on line 1"));
    EXPECT_THAT(x_of("x:\ny: 2"), HasSubstr("f:1: x: the value is missing"));
    EXPECT_THAT(x_of("y: 1\nx: [1\nz: 2"), HasSubstr("f:3: not valid YAML"));
    EXPECT_THAT(x_of("a:\n\tb: 1\n\tc: 2"), HasSubstr("f:2: not valid YAML: indent with spaces"));
    EXPECT_THAT(x_of("a:\n  b: 1\n\tc: 2"), HasSubstr("f:3: not valid YAML: indent with spaces"));
    EXPECT_THAT(x_of("x: &a [*a]"), HasSubstr("has no anchor"));
    EXPECT_THAT(x_of("x: 1\n---\nx: 2"), HasSubstr("a second YAML document"));
    EXPECT_THAT(x_of("# nothing\n"), HasSubstr("the file is empty"));
}

TEST_F(Yaml, HasLimitsOnNestingAndAliases) {
    EXPECT_THAT(x_of("x: " + std::string(100000, '[')), HasSubstr("nested deeper than the limit"));
    std::string laughs = "a0: &a0 [1]\n";
    for (int i = 1; i < 12; ++i) {
        const std::string name = "a" + std::to_string(i);
        laughs.append(name).append(": &").append(name).append(" [");
        laughs.append(repeated("*a" + std::to_string(i - 1) + ", ", 10)).append("]\n");
    }
    EXPECT_THAT(x_of(laughs), HasSubstr("more values than the limit"));
}

class Table : public Files {
  protected:
    // The numbers of the column `flow rate`, and then the message if reading failed.
    std::string column_of(const std::string &content, char mark = 0) {
        const char *const name = "flow rate";
        motes_csv csv;
        size_t column = 0;
        const motes_wanted wanted{&name, 1, {}};
        motes_status status =
            motes_csv_open(&csv, scratch.write("f", content).c_str(), &warnings, &wanted);
        if (status == MOTES_OK) status = motes_header_column(&csv.header, name, &column);
        csv.notation.mark = mark;
        std::string numbers;
        for (bool has_row = true; status == MOTES_OK;) {
            double value = 0;
            char text[MOTES_NUMBER_SIZE];
            status = motes_csv_read(&csv, &has_row);
            if (status == MOTES_OK && has_row) status = motes_csv_number(&csv, column, &value);
            if (status != MOTES_OK || !has_row) break;
            numbers.append(text, motes_format_number(value, text)).append(" ");
        }
        motes_csv_close(&csv);
        return status == MOTES_OK ? numbers : numbers + motes_error_message();
    }
};

TEST_F(Table, ReadsWhatPeopleSave) {
    for (const char *content :
         {"t,flow rate\n1,1234.5\n2,\n3,-2\n",
          "The flow rate, by day\n\nT , Flow_Rate ,\n1 , \"1,234.5\",\n\n2,NA,\n# "
          "note\n3,\u22122,\n",
          "sep=;\n\"FLOW RATE\";note\n1.234,5;\"a;\"\"b\"\"\nc\"\n#N/A;\n-2,0;5\" pipe\n",
          "t\tflow rate\n1\t1\u00A0234,5\n2\t\nt\tflow rate\n3\t-2",
          "Daily flow_rate report\nt flow_rate\n# flow_rate in litres\n 1  1.2345D3\n 2\tnan\n 3  "
          "-2 \n",
          "flow rate\n1234,5\n\"\"\n-2\n\n", "t|flow rate\n1|1'234.5\n2|null\n3|-2\n"}) {
        EXPECT_EQ(column_of(content), "1234.5 nan -2 ") << content;
    }
    EXPECT_EQ(warned, "");
}

TEST_F(Table, NeverMisreadsInSilence) {
    const std::string header = "t,flow rate\n";
    EXPECT_THAT(column_of(header + "1,2,5\n"), HasSubstr("f:2: expected 2 cells, found 3"));
    EXPECT_THAT(column_of(header + "1,2\n3\n"), HasSubstr("f:3: expected 2 cells, found 1"));
    EXPECT_THAT(column_of(header + "1,\"1,234\"\n"), HasSubstr("--decimal"));
    EXPECT_EQ(column_of(header + "1,\"1,234\"\n", '.'), "1234 ");
    EXPECT_EQ(column_of(header + "1,\"1,234\"\n", ','), "1.234 ");
    EXPECT_THAT(column_of(header + "1,ca. 5\n"), HasSubstr("f:2: flow rate: \"ca. 5\" is not a"));
    EXPECT_THAT(column_of(header + "1,1e999\n"), HasSubstr("is not finite"));
    EXPECT_THAT(column_of(header + "1,2\n\"3,4\n5,6\n"), HasSubstr("f:3: a quote opens here"));
    EXPECT_THAT(column_of("t;flow rate\n1;1.120\n2;9,5\n"), HasSubstr("needs a decimal comma"));
    EXPECT_THAT(
        column_of("Title\nt,flow\n1,2\n"),
        HasSubstr("f:2: no column is named \"flow rate\"; the columns are \"t\", \"flow\""));
    EXPECT_THAT(column_of("Flow rate,FLOW RATE\n1,2\n"), HasSubstr("more than one column"));
    EXPECT_EQ(warned, "");
    EXPECT_EQ(column_of("t;flow rate\n1;1.120\n2;2.963\n"), "1.12 2.963 ");
    EXPECT_THAT(warned, HasSubstr("could group thousands"));
    EXPECT_EQ(column_of("flow rate\n1\n\n2\n"), "1 2 ");
    EXPECT_THAT(warned, HasSubstr("f:3: a blank line is no row"));
}

TEST_F(Table, RefusesAGuessedMarkThatItsColumnContradicts) {
    const std::string header = "t;flow rate\n";
    EXPECT_THAT(column_of(header + "1;1.120\n2;963\n"), HasSubstr("f:3: flow rate: \"963\" and"));
    EXPECT_THAT(column_of(header + "1;963\n2;1,120\n"), HasSubstr("',' groups thousands"));
    EXPECT_EQ(column_of(header + "1;1.120\n2;963\n", ','), "1120 963 ");
    EXPECT_EQ(column_of(header + "1;1.120\n2;963\n", '.'), "1.12 963 ");
    EXPECT_EQ(column_of(header + "1;0.5\n2;1.120\n3;963\n"), "0.5 1.12 963 ");
}

TEST_F(Table, NamesTheLimitOnLinesAboveTheHeader) {
    EXPECT_THAT(column_of(repeated("title\n", 1001) + "flow rate\n1\n"),
                HasSubstr("limit of 1000 lines"));
    EXPECT_THAT(column_of("t,flow\n1,2\n"), ::testing::Not(HasSubstr("limit")));
}

// Searching name by name would take minutes.
TEST_F(Table, FindsManyColumnsAndNamesInAnySpelling) {
    std::vector<std::string> texts;
    std::string header;
    for (int i = 0; i < 100000; ++i) {
        texts.push_back("cell_" + std::to_string(i));
        header += (i ? ",Cell " : "Cell ") + std::to_string(i);
    }
    std::vector<const char *> wanted;
    wanted.reserve(texts.size());
    for (const std::string &text : texts) wanted.push_back(text.c_str());
    const std::clock_t start = std::clock();
    motes_csv csv;
    motes_arena arena{};
    motes_names names;
    ASSERT_OK(motes_names_set(&names, &arena, wanted.data(), wanted.size()));
    const motes_wanted all{wanted.data(), wanted.size(), {}};
    ASSERT_OK(motes_csv_open(&csv, scratch.write("f", header).c_str(), nullptr, &all));
    for (size_t i = 0; i < wanted.size(); ++i) {
        size_t column = 0, index = 0;
        ASSERT_OK(motes_header_column(&csv.header, wanted[i], &column));
        ASSERT_OK(motes_names_find(&names, "state", csv.header.names.items[i], &index));
        ASSERT_TRUE(column == i && index == i) << i;
    }
    EXPECT_LT(std::clock() - start, 30 * CLOCKS_PER_SEC);
    motes_csv_close(&csv);
    motes_arena_free(&arena);
    EXPECT_EQ(column_of("Flow rate,flow rate,flow_rate\n1,2,3\n"), "2 ");
}

class Output : public Files {
  protected:
    motes_status write(const std::string &path, const char *text, motes_status outcome) {
        motes_output *output = nullptr;
        const motes_status status = motes_output_open(path.c_str(), nullptr, 0, &output);
        motes_output_text(output, text);
        return status == MOTES_OK ? motes_output_close(output, outcome) : status;
    }
};

TEST_F(Output, ReplacesAFileOnlyWithACompleteResult) {
    namespace fs = std::filesystem;
    const std::string path = scratch.write("out", "old\n"), link = scratch.path("link");
    const fs::perms mode = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
    fs::permissions(path, mode);
    fs::create_symlink("out", link);
    EXPECT_REFUSED(write(link, "whole\nhalf", MOTES_ERR_FORMAT), MOTES_ERR_FORMAT, "out.partial");
    EXPECT_REFUSED(write(link, "again\n", MOTES_ERR_FORMAT), MOTES_ERR_FORMAT, "out.partial1");
    EXPECT_EQ(read_file(path), "old\n");
    EXPECT_EQ(read_file(path + ".partial"), "whole\n");
    EXPECT_OK(write(link, "new\n", MOTES_OK));
    EXPECT_EQ(read_file(path), "new\n");
    EXPECT_TRUE(fs::is_symlink(link) && fs::status(path).permissions() == mode);

    EXPECT_EQ(write(scratch.path("none"), "", MOTES_ERR_FORMAT), MOTES_ERR_FORMAT);
    EXPECT_FALSE(fs::exists(scratch.path("none")));
    EXPECT_REFUSED(write(scratch.path("no/folder"), "", MOTES_OK), MOTES_ERR_IO, "No such file");
    const char *input = path.c_str();
    EXPECT_REFUSED(motes_protect_inputs(link.c_str(), &input, 1), MOTES_ERR_ARGUMENT, "an input");
}

TEST_F(Output, UsersTextStaysText) {
    motes_json json{};
    ASSERT_OK(motes_output_open(scratch.path("out").c_str(), nullptr, 0, &json.output));
    const double values[] = {1.5, NAN, -INFINITY, 2};
    motes_json_begin_object(&json, nullptr);
    motes_json_text(&json, "a\"\\", "</script>\n\xFF é");
    motes_json_matrix(&json, "m", values, 2, 2);
    motes_json_hash(&json, "h", 255);
    motes_json_end_object(&json);
    for (const char *cell : {"=1+1", "-2", "a,\"b\""}) {
        motes_output_text(json.output, " ");
        motes_csv_write_text(json.output, "", cell);
    }
    ASSERT_OK(motes_output_close(json.output, MOTES_OK));
    EXPECT_EQ(read_file(scratch.path("out")),
              R"({"a\"\\": "\u003c/script\u003e\u000a\ufffd é", "m": [[1.5,null],[null,2]], )"
              R"("h": "00000000000000ff"} '=1+1 -2 "a,""b""")");
}

} // namespace
