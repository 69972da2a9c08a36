#include "formats/robot/tum.h"

#include "base/status.h"
#include "formats/text/number.h"
#include "formats/text/storage.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STAMP, X, Y, Z, QX, QY, QZ, QW, FIELDS };

static size_t count_words(const char *line, const char *separators) {
    size_t count = 0;
    for (line += strspn(line, separators); *line; line += strspn(line, separators), ++count) {
        line += strcspn(line, separators);
    }
    return count;
}

/* Leaves spaces between the fields. A comma is a decimal mark where others separate them. */
static void normalise(char *line) {
    line[strcspn(line, "#")] = '\0';
    const bool commas_separate = count_words(line, " \t;\"") < 2 || strstr(line, ", ") ||
                                 strstr(line, " ,") || strstr(line, ",\"");
    for (char *next = line; (next = strpbrk(next, commas_separate ? ";\"," : ";\""));) *next = ' ';
}

static motes_status parse_pose(const motes_text *text, char *line, motes_stamped_pose *pose) {
    const size_t count = count_words(line, " \t");
    if (count != FIELDS) {
        return MOTES_TEXT_FAIL(text, "expected the 8 numbers `t x y z qx qy qz qw`, found %zu",
                               count);
    }
    double field[FIELDS];
    for (size_t i = 0; i < FIELDS; ++i) {
        const char *word = motes_next_word(&line);
        if (!motes_parse_printed_number(word, &field[i]) || !isfinite(field[i])) {
            return MOTES_TEXT_FAIL(text, "\"%.60s\" is not a finite number", word);
        }
    }
    const double x = field[QX], y = field[QY], z = field[QZ], w = field[QW];
    const double norm = sqrt(x * x + y * y + z * z + w * w);
    if (!(fabs(norm - 1) < 0.1)) {
        return MOTES_TEXT_FAIL(text, "the quaternion has length %g, not 1", norm);
    }
    const double yaw = atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
    *pose = (motes_stamped_pose){field[STAMP], {field[X], field[Y], yaw}};
    return MOTES_OK;
}

static motes_status read_poses(motes_text *text, motes_stamped_pose **poses, size_t *count) {
    size_t capacity = 0;
    for (;;) {
        char *line = NULL;
        MOTES_TRY(motes_text_read_line(text, &line));
        if (!line) break;
        normalise(line);
        line = motes_trim(line);
        const bool is_heading = *count == 0 && !strchr("0123456789+-.", *line);
        if (*line == '\0' || is_heading) continue;
        motes_stamped_pose *grown =
            motes_grow(*poses, &capacity, *count + 1, sizeof *grown, "poses");
        if (!grown) return MOTES_ERR_MEMORY;
        *poses = grown;
        MOTES_TRY(parse_pose(text, line, &grown[(*count)++]));
    }
    if (*count > 0) return MOTES_OK;
    return motes_fail_at(motes_text_name(text), 0,
                         "no poses: expected lines `t x y z qx qy qz qw`");
}

motes_status motes_tum_load(const char *path, const motes_warnings *warnings,
                            motes_stamped_pose **poses, size_t *count) {
    *poses = NULL;
    *count = 0;
    motes_text *text = NULL;
    MOTES_TRY(motes_text_open(path, warnings, &text));
    const motes_status status = read_poses(text, poses, count);
    motes_text_close(text);
    if (status == MOTES_OK) return status;
    free(*poses);
    *poses = NULL;
    *count = 0;
    return status;
}

motes_status motes_tum_write(motes_output *output, double stamp, const double *pose) {
    motes_output_printf(output, "%.6f %.6f %.6f 0 0 0 %.9f %.9f", stamp, pose[0], pose[1],
                        sin(pose[2] / 2), cos(pose[2] / 2));
    return motes_output_end_line(output);
}
