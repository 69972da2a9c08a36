#include "base/message.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { MESSAGE_SIZE = 2048 };

void motes_warn(const motes_warnings *warnings, const char *format, ...) {
    if (!warnings || !warnings->report) return;
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    warnings->report(warnings->user, message);
}

void motes_describe_fault(const char *file, uint64_t line, const char *format, ...) {
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (line == 0) {
        motes_fail(MOTES_ERR_FORMAT, "%s: %s", file, cause);
    } else {
        motes_fail(MOTES_ERR_FORMAT, "%s:%" PRIu64 ": %s", file, line, cause);
    }
}

motes_status motes_locate(motes_status status, const char *file, uint64_t line) {
    if (status == MOTES_OK) return status;
    motes_describe_fault(file, line, "%s", motes_error_message());
    return status == MOTES_ERR_ARGUMENT ? MOTES_ERR_FORMAT : status;
}
