#include "base/status.h"
#include "command/ranks.h"
#include "command/summary.h"
#include "engine/cpu/level.h"
#include "engine/device.h"
#include "filters/gaussian/blas.h"

#include <inttypes.h>
#include <stdio.h>

/* What is loaded only when it is needed. `find` gives its name, or fails with the reason. */
static const struct library {
    const char *label, *key, *reason_key;
    motes_status (*find)(const char **name);
} libraries[] = {{"MPI", "mpi", "mpi_reason", cli_mpi_name},
                 {"BLAS", "blas", "blas_reason", motes_blas_name}};

static const char *default_backend(void) {
    return motes_cuda_check(0, NULL) == MOTES_OK ? "cuda" : "cpu";
}

static motes_status print_json(void) {
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    motes_json_text(&json, "version", motes_version());
    motes_json_text(&json, "cpu_level", motes_cpu_level_name(motes_cpu_best_level()));
    motes_json_count(&json, "threads", motes_cpu_default_threads());
    motes_json_begin_array(&json, "devices");
    motes_device_info device;
    for (uint32_t number = 0; number < motes_cuda_count(); ++number) {
        if (motes_cuda_describe(number, &device) != MOTES_OK) continue;
        motes_json_begin_object(&json, NULL);
        motes_json_count(&json, "number", number);
        motes_json_text(&json, "name", device.name);
        motes_json_count(&json, "capability", device.capability);
        motes_json_count(&json, "multiprocessors", device.multiprocessors);
        motes_json_count(&json, "memory", device.memory);
        motes_json_end_object(&json);
    }
    motes_json_end_array(&json);
    motes_json_text(&json, "backend", default_backend());
    if (motes_cuda_check(0, NULL) != MOTES_OK)
        motes_json_text(&json, "cuda_reason", motes_error_message());
    for (size_t i = 0; i < MOTES_COUNT_OF(libraries); ++i) {
        const char *name = NULL;
        if (libraries[i].find(&name) == MOTES_OK) {
            motes_json_text(&json, libraries[i].key, name);
        } else {
            motes_json_text(&json, libraries[i].reason_key, motes_error_message());
        }
    }
    return cli_summary_end(&json, MOTES_OK);
}

static motes_status run(const cli_common *common, const void *settings) {
    (void)settings;
    if (common->json) return print_json();
    printf("version    %s\n", motes_version());
    printf("CPU level  %s\n", motes_cpu_level_name(motes_cpu_best_level()));
    printf("threads    %" PRIu32 "\n", motes_cpu_default_threads());
    motes_device_info device;
    const uint32_t count = motes_cuda_count();
    for (uint32_t number = 0; number < count; ++number) {
        printf("device %-3" PRIu32 " ", number);
        if (motes_cuda_describe(number, &device) == MOTES_OK) {
            printf("%s, sm_%" PRIu32 ", %" PRIu32 " multiprocessors, %.1f GiB\n", device.name,
                   device.capability, device.multiprocessors, (double)device.memory / 0x1p30);
        } else {
            printf("%s\n", motes_error_message());
        }
    }
    if (count == 0 && motes_cuda_check(0, NULL) != MOTES_OK)
        printf("devices    none: %s\n", motes_error_message());
    printf("back end   %s\n", default_backend());
    for (size_t i = 0; i < MOTES_COUNT_OF(libraries); ++i) {
        const char *name = NULL;
        const bool is_found = libraries[i].find(&name) == MOTES_OK;
        printf("%-10s %s%s\n", libraries[i].label,
               is_found ? "" : "none: ", is_found ? name : motes_error_message());
    }
    return MOTES_OK;
}

const cli_command cli_info_command = {
    .name = "info",
    .summary = "Show the version, CPU level, threads, CUDA devices, MPI and BLAS.",
    .examples = "  motes info --json",
    .runs_no_filter = true,
    .run = run};
