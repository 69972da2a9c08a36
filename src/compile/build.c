#include "compile/build.h"

#include "base/interrupt.h"
#include "base/status.h"
#include "compile/diagnostics.h"
#include "compile/files.h"
#include "compile/inputs.h"
#include "compile/recipe.h"
#include "compile/toolchain.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What a build system would add to the flags of a pass. */
static const char c_flags[] =
    "-fPIC -fvisibility=hidden -I" MOTES_LINK_TO_HEADERS " -iquote " MOTES_LINK_TO_FOLDER
    " -Werror=implicit-function-declaration -Werror=incompatible-pointer-types -Werror=return-type";
static const char cuda_flags[] =
    "-std=c++17 -Xcompiler=-fPIC,-fvisibility=hidden,-iquote," MOTES_LINK_TO_FOLDER
    " -I" MOTES_LINK_TO_HEADERS " -I" MOTES_LINK_TO_HEADERS "/motes_kernels";
static const char c_link_flags[] = "-shared -Wl,--no-undefined -lm";
static const char cuda_link_flags[] =
    "-shared -cudart=shared --no-device-link -Xlinker=--no-undefined -lm";

typedef struct file_name {
    char text[64];
} file_name;

static file_name name_file(const char *prefix, const motes_pass *pass, const char *extension) {
    file_name name;
    snprintf(name.text, sizeof name.text, "%s%s.%s", prefix, pass->name, extension);
    return name;
}

static bool is_cuda(const motes_pass *pass) { return strcmp(pass->name, "cuda") == 0; }
static bool is_check(const motes_pass *pass) { return strcmp(pass->name, "check") == 0; }
static bool has_cuda(const motes_build *build) { return build->cuda_compiler.size > 0; }

static file_name stub_of(const motes_pass *pass) {
    return name_file(MOTES_STUB_PREFIX, pass, is_cuda(pass) ? "cu" : "c");
}
/* The check is read, not linked, so it stops at assembly. */
static file_name object_of(const motes_pass *pass) {
    return name_file("", pass, is_check(pass) ? "s" : "o");
}
static file_name log_of(const motes_pass *pass) { return name_file("", pass, "log"); }

static size_t count_passes(const motes_build *build) {
    size_t count = 0;
    while (motes_passes[count].name && (has_cuda(build) || !is_cuda(&motes_passes[count]))) ++count;
    return count;
}

/* ---- The key -------------------------------------------------------------------------------- */

static void add_text(motes_checksum *sum, const char *text) {
    motes_checksum_add(sum, text ? text : "", text ? strlen(text) + 1 : 1);
}

uint64_t motes_build_key(const motes_build *build) {
    static const char *const variables[] = {
        "CPATH",      "C_INCLUDE_PATH",    "CPLUS_INCLUDE_PATH",
        "NVCC_CCBIN", "NVCC_APPEND_FLAGS", "NVCC_PREPEND_FLAGS"};
    const char *const texts[] = {motes_version(), build->source, build->headers, c_flags,
                                 cuda_flags,      c_link_flags,  cuda_link_flags};
    motes_checksum sum = motes_checksum_start();
    for (size_t i = 0; i < MOTES_COUNT_OF(variables); ++i) add_text(&sum, getenv(variables[i]));
    for (size_t i = 0; i < MOTES_COUNT_OF(texts); ++i) add_text(&sum, texts[i]);
    for (size_t i = 0; i < count_passes(build); ++i) {
        add_text(&sum, motes_passes[i].preamble);
        add_text(&sum, motes_passes[i].header);
        add_text(&sum, motes_passes[i].flags);
    }
    motes_identify_compiler(&build->c_compiler, &sum);
    motes_identify_compiler(&build->cuda_compiler, &sum);
    return motes_checksum_value(&sum);
}

/* ---- Preparing the folder ------------------------------------------------------------------- */

static motes_status make_link(const motes_build *build, const char *name, const char *target) {
    char path[PATH_MAX];
    if (motes_join_path(build->folder, name, path) && symlink(target, path) == 0) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot make a link in %s: %s", build->folder, strerror(errno));
}

/* The file's name stays out of the symbols, where it could be a macro or clash with one of ours. */
static motes_status prepare_folder(const motes_build *build) {
    MOTES_TRY(make_link(build, MOTES_LINK_TO_MODEL, build->source));
    MOTES_TRY(make_link(build, MOTES_LINK_TO_FOLDER, build->source_folder));
    MOTES_TRY(make_link(build, MOTES_LINK_TO_HEADERS, build->headers));
    for (size_t i = 0; i < count_passes(build); ++i) {
        const motes_pass *pass = &motes_passes[i];
        MOTES_TRY(motes_write_file(build->folder, stub_of(pass).text,
                                   "#define MOTES_MODEL_NAME from_file\n"
                                   "#define MOTES_MODEL_TITLE \"%s\"\n"
                                   "#define MOTES_EXPORT_MODEL\n%s\n"
                                   "#include \"" MOTES_LINK_TO_MODEL "\"\n#include <%s>\n",
                                   build->name, pass->preamble, pass->header));
    }
    return motes_write_file(build->folder, MOTES_START_MARK, "%s\n", build->source);
}

/* ---- Compiling and linking ------------------------------------------------------------------ */

static motes_status start_pass(const motes_build *build, const motes_pass *pass, pid_t *process) {
    motes_command command = is_cuda(pass) ? build->cuda_compiler : build->c_compiler;
    motes_add_words(&command, pass->flags);
    motes_add_words(&command, is_cuda(pass) ? cuda_flags : c_flags);
    const file_name stub = stub_of(pass), object = object_of(pass), rule = name_file("", pass, "d");
    motes_add_word(&command, is_check(pass) ? "-S" : "-c");
    const char *const words[] = {stub.text, "-o", object.text, "-MD", "-MF", rule.text};
    for (size_t i = 0; i < MOTES_COUNT_OF(words); ++i) motes_add_word(&command, words[i]);
    return motes_start_command(&command, build->folder, log_of(pass).text, process);
}

/* The exit status alone will not do, since a program that ignores SIGCHLD never learns it. */
static motes_status check_result(const motes_build *build, int exit_status, const char *result,
                                 const char *log, const char *failure) {
    MOTES_TRY(motes_check_interrupt());
    char path[PATH_MAX];
    motes_join_path(build->folder, result, path);
    if (exit_status == 0 && access(path, F_OK) == 0) return MOTES_OK;
    return motes_report_failure(build, exit_status, log, failure);
}

/* All passes run at once. They repeat each other's errors, so the first to fail speaks for all. */
static motes_status compile_passes(const motes_build *build) {
    pid_t processes[MOTES_MOST_PASSES];
    motes_status status = MOTES_OK;
    size_t started = 0;
    while (status == MOTES_OK && started < count_passes(build)) {
        status = start_pass(build, &motes_passes[started], &processes[started]);
        started += status == MOTES_OK;
    }
    for (size_t i = 0; i < started; ++i) {
        const motes_pass *pass = &motes_passes[i];
        const int exit_status = motes_finish_command(processes[i]);
        if (status != MOTES_OK) continue;
        if (is_check(pass)) {
            motes_warn_of_scalar_loops(build, log_of(pass).text, object_of(pass).text);
        } else {
            status = check_result(build, exit_status, object_of(pass).text, log_of(pass).text,
                                  is_cuda(pass) ? "does not compile for CUDA" : "does not compile");
        }
    }
    return status;
}

static motes_status link_passes(const motes_build *build) {
    motes_command command = has_cuda(build) ? build->cuda_compiler : build->c_compiler;
    motes_add_words(&command, "-o " MOTES_BUILT_LIBRARY);
    for (size_t i = 0; i < count_passes(build); ++i) {
        if (!is_check(&motes_passes[i])) motes_add_word(&command, object_of(&motes_passes[i]).text);
    }
    motes_add_words(&command, has_cuda(build) ? cuda_link_flags : c_link_flags);
    if (!has_cuda(build)) motes_add_words(&command, motes_exact_link_flags);
    pid_t process = 0;
    MOTES_TRY(motes_start_command(&command, build->folder, "link.log", &process));
    return check_result(build, motes_finish_command(process), MOTES_BUILT_LIBRARY, "link.log",
                        "does not link");
}

static void remove_objects(const motes_build *build) {
    for (size_t i = 0; i < count_passes(build); ++i) {
        char path[PATH_MAX];
        if (motes_join_path(build->folder, object_of(&motes_passes[i]).text, path)) unlink(path);
    }
}

motes_status motes_run_build(const motes_build *build) {
    MOTES_TRY(prepare_folder(build));
    MOTES_TRY(compile_passes(build));
    MOTES_TRY(link_passes(build));
    motes_pass_on_warnings(build, log_of(motes_passes).text);
    remove_objects(build);
    motes_seal_build(build->folder);
    return MOTES_OK;
}
