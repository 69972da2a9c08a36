// A fixture with a scratch folder, which collects the warnings of readers.
#ifndef MOTES_TESTS_FORMATS_FILES_H
#define MOTES_TESTS_FORMATS_FILES_H

#include "support/support.h"

#include <motes/io.h>

namespace motes_test {

class Files : public ::testing::Test {
  protected:
    static void collect(void *user, const char *message) {
        *static_cast<std::string *>(user) += std::string(message) + "\n";
    }

    Scratch scratch;
    std::string warned;
    motes_warnings warnings{collect, &warned};
};

// `text` with its first `old` replaced.
inline std::string edited(std::string text, const std::string &old, const std::string &fresh) {
    return text.replace(text.find(old), old.size(), fresh);
}

inline std::string repeated(const std::string &text, size_t times) {
    std::string result;
    for (size_t i = 0; i < times; ++i) result += text;
    return result;
}

} // namespace motes_test

#endif
