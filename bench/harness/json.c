/* Results as JSON. docs/performance.md lists the fields. */
#include "bench/harness/bench.h"

#include "engine/cpu/level.h"

static void write_speed(const motes_bench_row *row, motes_json *json) {
    const double particles = (double)row->particles;
    motes_json_begin_object(json, "step_seconds");
    motes_json_number(json, "median", row->median);
    motes_json_number(json, "min", row->least);
    motes_json_number(json, "max", row->most);
    motes_json_end_object(json);
    motes_json_number(json, "timed_seconds", row->timed_seconds);
    motes_json_number(json, "ns_per_particle", 1e9 * row->median / particles);
    motes_json_number(json, "particles_per_second", particles / row->median);
    motes_json_number(json, "busy_cores", row->busy_cores);
    motes_json_begin_object(json, "stage_seconds");
    for (int stage = 0; stage < MOTES_STAGES; ++stage)
        motes_json_number(json, motes_stage_names[stage], row->stages[stage]);
    motes_json_end_object(json);
    motes_json_number(json, "held_bytes_per_particle", row->held_bytes);
    motes_json_number(json, "moved_bytes_per_particle", row->moved_bytes);
    motes_json_number(json, "sent_bytes_per_step", row->sent_bytes);
    motes_json_number(json, "bandwidth", row->bandwidth);
    motes_json_number(json, "bandwidth_share",
                      row->moved_bytes * particles / row->median / row->bandwidth);
    motes_json_number(json, "speedup_over_one_thread", row->over_one_thread);
    motes_json_number(json, "speedup_over_peer", row->over_baseline);
}

static void write_row(const motes_bench_row *row, motes_json *json) {
    motes_json_begin_object(json, NULL);
    motes_json_text(json, "workload", row->workload);
    motes_json_text(json, "backend", row->contender);
    motes_json_count(json, "threads", row->threads);
    motes_json_count(json, "particles", row->particles);
    if (row->left_out) {
        motes_json_text(json, "lacking", row->left_out);
    } else {
        motes_json_count(json, "steps", row->steps);
        motes_json_count(json, "repeats", row->repeats);
        write_speed(row, json);
        motes_json_number(json, "log_evidence", row->log_evidence);
        if (row->has_hash) motes_json_hash(json, "state_hash", row->hash);
        if (row->hashes_agree || row->hashes_differ)
            motes_json_boolean(json, "hashes_agree", row->hashes_agree);
        if (row->is_checked) motes_json_boolean(json, "answers_hold", !row->is_wrong);
    }
    motes_json_end_object(json);
}

static void write_rows(const motes_bench *bench, const char *key, bool ran, motes_json *json) {
    motes_json_begin_array(json, key);
    for (size_t k = 0; k < bench->row_count; ++k) {
        if (ran == !bench->rows[k].left_out) write_row(&bench->rows[k], json);
    }
    motes_json_end_array(json);
}

/* What every command's summary has, here of the last filter of Motes that ran. */
static void write_summary(const motes_bench *bench, motes_json *json) {
    for (size_t k = bench->row_count; k-- > 0;) {
        const motes_bench_row *row = &bench->rows[k];
        if (row->left_out || row->backend == MOTES_BACKEND_AUTO) continue;
        motes_json_text(json, "backend", row->contender);
        motes_json_count(json, "steps", row->steps);
        motes_json_count(json, "repeats", row->repeats);
        motes_json_number(json, "log_evidence", row->log_evidence);
        if (row->has_hash) motes_json_hash(json, "state_hash", row->hash);
        return;
    }
}

void motes_bench_json(const motes_bench *bench, motes_json *json) {
    const motes_cpu_level asked = bench->options.cpu_level;
    motes_json_text(json, "version", motes_version());
    motes_json_text(json, "compiler", __VERSION__);
    motes_json_text(json, "processor", bench->processor);
    motes_json_text(json, "cpu_level",
                    motes_cpu_level_name(asked ? asked : motes_cpu_best_level()));
    motes_json_text(json, "device", bench->has_device ? bench->device.name : NULL);
    motes_json_boolean(json, "emulated", bench->is_emulated);
    motes_json_count(json, "seed", bench->options.seed);
    write_summary(bench, json);
    write_rows(bench, "results", true, json);
    write_rows(bench, "left_out", false, json);
    motes_json_begin_object(json, "gpu_overtakes_at");
    for (size_t first = 0; first < bench->row_count;
         first = motes_bench_workload_end(bench, first)) {
        const double count = motes_bench_crossover(bench, first);
        if (!isnan(count)) motes_json_number(json, bench->rows[first].workload, count);
    }
    motes_json_end_object(json);
}
