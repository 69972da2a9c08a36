// Times as people write them, and the warning where they are no even steps.
#include "formats/tables/series_reading.h"

#include <algorithm>
#include <ctime>
#include <sstream>

namespace {

using namespace motes_test;
using ::testing::HasSubstr;
using Cells = std::vector<std::string>;

Cells cells_of(const std::string &list) {
    Cells cells;
    std::istringstream stream(list);
    for (std::string cell; std::getline(stream, cell, '|');) cells.push_back(cell);
    return cells;
}

std::string formatted(const char *format, std::time_t seconds) {
    std::tm fields{};
    char text[64];
    return {text, std::strftime(text, sizeof text, format, gmtime_r(&seconds, &fields))};
}

class Times : public SeriesReading {
  protected:
    std::string warnings_of(const std::string &names, const Cells &times) {
        std::string data = names + ";volume\n";
        for (const std::string &time : times) data += time + ";1\n";
        EXPECT_EQ(from_file(data), repeated("1 ", times.size())) << data;
        return warned;
    }
};

TEST(Dates, AgreeWithTheCLibrary) {
    for (std::time_t time = -4000000000; time < 5000000000; time += 1234567) {
        const std::pair<const char *, motes_date_order> forms[] = {
            {"%Y-%m-%dT%H:%M:%SZ", MOTES_YEAR_FIRST},    {"%Y%m%d%H%M%S", MOTES_YEAR_FIRST},
            {"%G-W%V-%u %T", MOTES_YEAR_FIRST},          {"%a, %d %b %Y %T GMT", MOTES_DAY_FIRST},
            {"%m/%d/%Y %I:%M:%S %p", MOTES_MONTH_FIRST}, {"%a %b %e %T %Y", MOTES_MONTH_FIRST}};
        for (const auto &[format, order] : forms) {
            motes_date date{};
            const std::string text = formatted(format, time);
            ASSERT_TRUE(motes_parse_date(text.c_str(), order, &date)) << text;
            ASSERT_EQ(date.seconds, double(time)) << text;
        }
    }
    for (const char *text :
         {"", "12", "2023-02-29", "2024-13", "1.2.3", "May", "+01:00", "run 2024-01"}) {
        motes_date date{};
        EXPECT_FALSE(motes_parse_date(text, MOTES_YEAR_FIRST, &date)) << text;
    }
}

// Each has even steps, and at least five of them.
const std::pair<const char *, const char *> even[] = {
    {"time", "0|0.5|1|1.5|2|2.5"},
    {"Time (s)", "0.00|0.33|0.67|1.00|1.33|1.67|2.00"},
    {"t", "9.33|9.67|10|10.3|10.7|11"},
    {"Time since start [s]", "0|10|20|30|40"},
    {"time_ms", "0|17|33|50|67|83|100"},
    {"sim_time", "1.0e-3|2.0e-3|3.0e-3|4.0e-3|5.0e-3"},
    {"Zeit", "0,5|1,0|1,5|2,0|2,5"},
    {"time", "998|999|1,000|1,001|1,002"},
    {"elapsed", "500 ms|750 ms|1 s|1.25 s|1.5 s"},
    {"timeStamp", "1700000000.001|1700000000.100|1700000000.201|1700000000.299|1700000000.4"},
    {"stamp", "1700000000100000000|1700000000200000000|1700000000300000000|1700000000400000000|"
              "1700000000500000000"},
    {"arrival_time", "0|2|4|6|8"},
    {"Time, s", "0|2|4|6|8"},
    {"T", "0|2|4|6|8"},
    {"time", "0 days 23:00:00|0 days 23:30:00|1 days 00:00:00|1 days 00:30:00|1 days 01:00:00"},
    {"stamp.sec;stamp.nanosec", "7;650000000|7;850000000|8;50000000|8;250000000|8;450000000"},
    {"yr;mon;day;hr", "2024;2;1;22|2024;2;1;23|2024;2;2;0|2024;2;2;1|2024;2;2;2"},
    {"step", "3|4|5|6|7"},
    {"year", "1871|1872|1873|1874|1875"},
    {"year", "1949.833|1949.917|1950|1950.083|1950.167"},
    {"date", "1871-07-01|1872-07-01|1873-07-01|1874-07-01|1875-07-01"},
    {"date", "2023-12-31|2024-01-31|2024-02-29|2024-03-31|2024-04-30"},
    {"date", "2023-10-01|2024-01-01|2024-04-01|2024-07-01|2024-10-01"},
    {"date", "2024-01-31|2024-02-29|2024-03-29|2024-04-30|2024-05-31|2024-06-28"},
    {"date", "2024-01-04|2024-01-05|2024-01-08|2024-01-09|2024-01-10"},
    {"Date", "30.01.2024|31.01.2024|01.02.2024|02.02.2024|03.02.2024"},
    {"date", "1/30/24|1/31/24|2/1/24|2/2/24|2/3/24"},
    {"date", "01/11/2023|01/12/2023|01/01/2024|01/02/2024|01/03/2024"},
    {"date", "20240130|20240131|20240201|20240202|20240203"},
    {"date", "45261|45292|45323|45352|45383"},
    {"date", "Dec 30, 2023|Dec 31, 2023|Jan 1, 2024|Jan 2, 2024|Jan 3, 2024"},
    {"date", "30-Dec-99|31-Dec-99|01-Jan-00|02-Jan-00|03-Jan-00"},
    {"when", "2024年1月30日|2024年1月31日|2024年2月1日|2024年2月2日|2024年2月3日"},
    {"month", "2023-11|2023-12|2024-01|2024-02|2024-03"},
    {"month", "202311|202312|202401|202402|202403"},
    {"month", "Nov-23|Dec-23|Jan-24|Feb-24|Mar-24"},
    {"month", "Nov|Dec|Jan|Feb|Mar"},
    {"period", "2023Q3|2023Q4|2024Q1|2024Q2|2024Q3"},
    {"quarter", "Q3 2023|Q4 2023|Q1 2024|Q2 2024|Q3 2024"},
    {"week", "2020-W52|2020-W53|2021-W01|2021-W02|2021-W03"},
    {"time", "2024-03-31T00:00+01:00|2024-03-31T01:00+01:00|2024-03-31T03:00+02:00|"
             "2024-03-31T04:00+02:00|2024-03-31T05:00+02:00"},
    {"time", "2024-03-29 00:00+0100|2024-03-30 00:00+0100|2024-03-31 00:00+0100|"
             "2024-04-01 00:00+0200|2024-04-02 00:00+0200"},
    {"time", "22:00|23:00|00:00|01:00|02:00"},
    {"time", "11:30 AM|12:00 PM|12:30 PM|1:00 PM|1:30 PM"},
    {"time", "09:59:59.50|09:59:59.75|10:00:00|10:00:00.25|10:00:00.5"},
    {"hour", "22|23|0|1|2"},
    {"year;month", "2023;11|2023;12|2024;1|2024;2|2024;3"},
    {"year;quarter", "2023;3|2023;4|2024;1|2024;2|2024;3"},
    {"year;week", "2023;52|2024;1|2024;2|2024;3|2024;4"},
    {"year;month;day", "2024;2;28|2024;2;29|2024;3;1|2024;3;4|2024;3;5"},
    {"date;time", "1.2.2024;12:00|1.2.2024;18:00|2.2.2024;00:00|2.2.2024;06:00|2.2.2024;12:00"},
    {"date;hour", "2024-02-01;22|2024-02-01;23|2024-02-02;0|2024-02-02;1|2024-02-02;2"}};

TEST_F(Times, EvenStepsGetNoWarningAndAnyOthersNameTheColumn) {
    for (const auto &[names, list] : even) {
        const Cells times = cells_of(list);
        Cells gapped = times, repeating = times, shuffled = times;
        gapped.erase(gapped.begin() + 3);
        repeating.insert(repeating.begin() + 3, times[2]);
        std::swap(shuffled[2], shuffled[3]);
        const std::string name = cells_of(edited(names + std::string(";"), ";", "|"))[0];
        EXPECT_EQ(warnings_of(names, times), "") << list;
        for (const Cells &bad :
             {gapped, repeating, shuffled, Cells(times.rbegin(), times.rend())}) {
            const std::string said = warnings_of(names, bad);
            const bool has_week = said.find(": week:") != std::string::npos;
            EXPECT_THAT(said, HasSubstr(has_week ? "week" : ": " + name))
                << ::testing::PrintToString(bad);
            EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), 1) << list;
        }
    }
}

TEST_F(Times, TheWarningSaysWhereAndWhat) {
    EXPECT_THAT(warnings_of("t", {"1", "2", "4"}), HasSubstr("f:4: t: the gap before this time"));
    EXPECT_THAT(warnings_of("t", {"0.1", "0.2", "0.4"}), HasSubstr("f:4: t: the gap"));
    EXPECT_THAT(warnings_of("t", {"1", "1"}), HasSubstr("f:3: t: this time is the same"));
    EXPECT_THAT(warnings_of("t", {"2", "1"}), HasSubstr("f:3: t: this time is earlier"));
    EXPECT_THAT(warnings_of("t", cells_of("0|0.2|0.4|0.6|0.8|1.1|1.4|1.7|2|2.3|2.6")),
                HasSubstr("gap"));
    EXPECT_THAT(warnings_of("step;time", {"1;0", "2;1", "3;5"}), HasSubstr("f:4: time: "));
    EXPECT_THAT(warnings_of("t;time", {"1;0", "2;1", "3;5"}), HasSubstr("f:4: time: "));
    EXPECT_THAT(warnings_of("", {"2024-01-02", "2024-01-01"}), HasSubstr("f:3: column 1: "));
    EXPECT_THAT(warnings_of("time", {"NA", "1", "2", "4"}), HasSubstr("f:5: time: "));
    EXPECT_EQ(warnings_of("t", cells_of("0.2|0.5|0.8|1|1.2|1.5|1.8")), ""); // Quarters.
    EXPECT_EQ(warnings_of("time", {"1", "", "3", "4", "NA", "6"}), "");
}

TEST_F(Times, WorkingDaysMayHaveAFewHolidays) {
    const auto days_without_every = [](int nth) {
        Cells days;
        for (int day = 4, working = 0; day < 400; ++day) { // From a Monday.
            if ((day - 4) % 7 < 5 && ++working % nth != 0)
                days.push_back(formatted("%F", std::time_t(day) * MOTES_DAY));
        }
        return days;
    };
    EXPECT_EQ(warnings_of("date", days_without_every(25)), "");
    EXPECT_THAT(warnings_of("date", days_without_every(7)), HasSubstr("date: the gap"));
}

TEST_F(Times, OtherColumnsAreNoTimes) {
    for (const char *name : {"id", "response_time", "min", "index", "duration"})
        EXPECT_EQ(warnings_of(name, {"5", "1", "1", "9"}), "") << name;
    for (const char *names : {"time;HR", "t;dia", "step;T", "t;hours", "valid_time;period"})
        EXPECT_EQ(warnings_of(names, {"1;70", "2;65", "3;80"}), "") << names;
    EXPECT_EQ(warnings_of("t;born", {"1;1990-05-01", "2;1971-02-03"}), "");
    model = unnamed + "observed: [time]\n";
    expect_read("lap,time\n1,62\n2,59\n3,59\n", "62 59 59 ");
}

TEST_F(Times, AModelMayBeToldTheLengthOfEachStep) {
    model = R"({type: linear_gaussian, transition: 1, control: 1, observation: 1, process_noise: 1,
                observation_noise: 1, initial_mean: 0, initial_covariance: 1, observed: volume})";
    expect_read("t,u,volume\n0,0,5\n1,1,5\n4,3,5\n4,0,5\n4.5,0.5,5\n", "5 5 5 5 5 ");
    expect_read("t,u,volume\n0,0,5\n1,1,5\n4,1,5\n", "5 5 5 ", ":4: t: the gap");
    model = edited(model, "}", ", controls: dt}");
    expect_read("t,dt,volume\n0,1,5\n1,3,5\n4,1,5\n", "5 5 5 ");
    model = "{type: landmarks, landmarks: [[5, 0]], controls: [a, b, c, d]}";
    expect_read("time,a,b,c,d,range,bearing\n0,1,0,9,0,5,0\n1,1,0,9,0,5,0\n1,1,0,9,0,5,0\n",
                "5 5 5 ");
}

} // namespace
