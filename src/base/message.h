/* Warnings, and errors that say where in a file they arose. */
#ifndef MOTES_BASE_MESSAGE_H
#define MOTES_BASE_MESSAGE_H

#include <motes/io.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Formats a message for `warnings`, which may be NULL. */
void motes_warn(const motes_warnings *warnings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* MOTES_ERR_FORMAT, with the message "file:line: ...". Line 0 stands for the file as a whole.
 * A macro, so that static analysis sees the status. */
#define motes_fail_at(file, line, ...)                                                             \
    (motes_describe_fault(file, line, __VA_ARGS__), MOTES_ERR_FORMAT)
void motes_describe_fault(const char *file, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts "file:line: " before the message of the call that gave `status`, unless that is MOTES_OK.
 * A refused argument becomes MOTES_ERR_FORMAT, since it came from the file. */
motes_status motes_locate(motes_status status, const char *file, uint64_t line);

#ifdef __cplusplus
}
#endif
#endif
