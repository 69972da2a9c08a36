#include "formats/robot/image_file.h"

#include "base/message.h"
#include "base/status.h"
#include "formats/robot/image_png.h"
#include "formats/robot/image_pnm.h"

static motes_status read_by_magic(motes_source *source, motes_image *image) {
    unsigned char magic[MOTES_IMAGE_MAGIC_SIZE] = {0};
    size_t count = 0;
    MOTES_TRY(motes_source_fill(source, magic, sizeof magic, &count));
    if (magic[0] == 0x89 && magic[1] == 'P') return motes_png_read(source, image);
    if (magic[0] == 'P' && magic[1] >= '1' && magic[1] <= '6') {
        return motes_pnm_read(source, magic[1] - '0', image);
    }
    return motes_fail_at(motes_source_name(source), 0, "%s",
                         count == 0 ? "the file is empty"
                                    : "not a PNG, PGM, PPM or PBM image: convert it to one");
}

motes_status motes_image_read(const char *path, motes_image *image) {
    motes_source *source = NULL;
    MOTES_TRY(motes_source_open(path, &source));
    const motes_status status = read_by_magic(source, image);
    motes_source_close(source);
    return status;
}
