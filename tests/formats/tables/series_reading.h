// A fixture that reads data as `motes run` does, from a file or from a pipe.
#ifndef MOTES_TESTS_FORMATS_TABLES_SERIES_READING_H
#define MOTES_TESTS_FORMATS_TABLES_SERIES_READING_H

#include "formats/files.h"

#include "formats/models/series.h"
#include "formats/text/number.h"

#include <unistd.h>

namespace motes_test {

class SeriesReading : public Files {
  protected:
    // Each row's observation and a space, and then the message if reading failed.
    std::string from_file(const std::string &data) { return read(scratch.write("f", data)); }

    std::string from_pipe(const std::string &data) {
        int ends[2];
        EXPECT_EQ(pipe(ends), 0);
        EXPECT_EQ(write(ends[1], data.data(), data.size()), ssize_t(data.size()));
        close(ends[1]);
        std::string values = read("/dev/fd/" + std::to_string(ends[0]));
        close(ends[0]);
        return values;
    }

    // The warnings must have `warning` in them; or, if that is empty, be none.
    void expect_read(const std::string &data, const std::string &values,
                     const std::string &warning = "") {
        for (const bool is_piped : {false, true}) {
            EXPECT_EQ(is_piped ? from_pipe(data) : from_file(data), values) << data;
            EXPECT_EQ(warned.empty(), warning.empty()) << data << warned;
            EXPECT_THAT(warned, ::testing::HasSubstr(warning)) << data;
        }
    }

    const std::string unnamed = "type: growth\n", named = unnamed + "observed: [volume]\n";
    std::string model = named;

  private:
    std::string read(const std::string &path) {
        warned.clear();
        motes_model_file *file = nullptr;
        if (motes_model_file_load(scratch.write("m.yaml", model).c_str(), nullptr, &file) !=
            MOTES_OK)
            return motes_error_message();
        motes_series series;
        motes_status status = motes_series_open(&series, path.c_str(), file, &warnings);
        std::string values;
        for (bool has_row = true; status == MOTES_OK;) {
            status = motes_series_read(&series, &has_row);
            if (status != MOTES_OK || !has_row) break;
            char text[MOTES_NUMBER_SIZE];
            values.append(text, motes_format_number(series.observation[0], text)).append(" ");
        }
        motes_series_close(&series);
        motes_model_file_destroy(file);
        return status == MOTES_OK ? values : values + motes_error_message();
    }
};

// `text` with `separator` for each comma.
inline std::string separated_by(const std::string &separator, const std::string &text) {
    std::string result;
    for (const char character : text)
        result += character == ',' ? separator : std::string(1, character);
    return result;
}

} // namespace motes_test

#endif
