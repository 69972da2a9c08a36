// Small filters to save and load, and checkpoints taken apart as docs/checkpoints.md describes
// them.
#ifndef MOTES_TESTS_FILTERS_SAVED_H
#define MOTES_TESTS_FILTERS_SAVED_H

#include "base/checksum.h"
#include "filters/cases.h"
#include "filters/specimen.h"

#include <cstring>
#include <map>

namespace motes_test {

struct Specimen {
    motes_filter_kind kind;
    Model model;
    Filter filter;

    Specimen(motes_filter_kind which, int steps) : kind(which) {
        motes_model *created = nullptr;
        check(specimen_model(kind, &created));
        model.reset(created);
        filter = make_filter(model, specimen_options(kind));
        advance(0, steps);
    }
    void advance(int from, int to) const {
        for (int k = from; k < to; ++k) check(specimen_step(filter.get(), kind, k));
    }
};

inline motes_status save(const Filter &filter, const std::string &path) {
    return motes_filter_save(filter.get(), path.c_str());
}

inline motes_status load(const Filter &filter, const std::string &path) {
    return motes_filter_load(filter.get(), path.c_str());
}

inline std::string bytes_of(const Filter &filter) {
    const Scratch scratch;
    check(save(filter, scratch.path("state")));
    return read_file(scratch.path("state"));
}

inline std::string word_of(uint64_t value) {
    return {reinterpret_cast<const char *>(&value), sizeof value};
}

// A header and content, with the trailer that they call for.
inline std::string sealed(std::string bytes) {
    bytes += word_of(bytes.size() + 16);
    return bytes + word_of(motes_checksum_of(bytes.data(), bytes.size()));
}

struct Field {
    char type;
    std::string values;
};
using Fields = std::map<std::string, Field>;

inline size_t size_of_type(char type) { return type == 's' ? 1 : strchr("If", type) ? 4 : 8; }

inline Fields fields_of(const std::string &bytes) {
    Fields fields;
    for (size_t at = 16; at < bytes.size() - 16;) {
        const std::string name = bytes.substr(at + 1, static_cast<uint8_t>(bytes[at]));
        at += 1 + name.size();
        uint64_t count = 0;
        memcpy(&count, &bytes[at + 1], sizeof count);
        fields[name] = {bytes[at], bytes.substr(at + 9, count * size_of_type(bytes[at]))};
        at += 9 + fields[name].values.size();
    }
    return fields;
}

// In the order of the names, which is not the order that Motes writes.
inline std::string bytes_of(const Fields &fields) {
    std::string bytes = "MOTESCKP" + word_of(2);
    for (const auto &[name, field] : fields) {
        bytes += static_cast<char>(name.size()) + name + field.type +
                 word_of(field.values.size() / size_of_type(field.type)) + field.values;
    }
    return sealed(bytes);
}

} // namespace motes_test

#endif
