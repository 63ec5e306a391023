#include "trace/recorder.h"

#include "support/error.h"
#include "trace/snapshots.h"

#include <glib.h>
#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum { RESIDENT_BYTES = 1 << 22 }; /* stay in memory between runs, which saves their page faults */
static const size_t most_bytes = (size_t)1 << 32;
static const size_t widest_row = sizeof(trace_row) + SECANT_MAX_TRACE_VALUES * sizeof(double);

typedef struct {
    _Atomic size_t used;
    size_t last, name_count, point_count; /* the point follows the rows */
    _Atomic size_t kept;                  /* bytes of snapshots, which grow down from the inputs */
    int64_t unkept_row;                   /* whose snapshot had no room; or 0 */
    _Atomic size_t heartbeats;
    char names[SECANT_MAX_TRACE_VALUES][TRACE_NAME_SIZE];
    _Alignas(64) char rows[];
} shared_trace;

struct trace_recorder {
    shared_trace *shared;
    size_t mapped;
};

static size_t row_bytes(size_t values) { return sizeof(trace_row) + values * sizeof(double); }

/* The inputs lie at the end of the mapping. Its last byte is never written, and ends the text. */
static size_t input_room(const trace_recorder *recorder) {
    return recorder->mapped / 128 * 8 + recorder->mapped % 8; /* what is before them is aligned */
}

static char *inputs_of(const trace_recorder *recorder) {
    return (char *)recorder->shared + recorder->mapped - input_room(recorder);
}

/* For the rows, the point and the snapshots together. */
static size_t all_room(const trace_recorder *recorder) {
    return recorder->mapped - input_room(recorder) - sizeof(shared_trace);
}

static size_t kept_bytes(const trace_recorder *recorder) {
    const size_t kept = recorder->shared->kept;
    return kept <= all_room(recorder) - widest_row && kept % 8 == 0 ? kept : 0;
}

/* For the rows and the point. */
static size_t capacity(const trace_recorder *recorder) {
    return all_room(recorder) - kept_bytes(recorder);
}

const trace_row *trace_next(const trace_view *trace, const trace_row *row) {
    const char *start = trace->rows;
    const size_t at = row ? (size_t)((const char *)row - start) + row_bytes(row->value_count) : 0;
    if (at + sizeof(trace_row) > trace->bytes) {
        return NULL;
    }
    const trace_row *next = (const trace_row *)(start + at);
    const bool whole =
        next->value_count <= trace->name_count && at + row_bytes(next->value_count) <= trace->bytes;
    return whole ? next : NULL;
}

double trace_value(const trace_view *trace, const trace_row *row, const char *name) {
    for (size_t i = 0; i < row->value_count; i++) {
        if (strncmp(trace->names + i * TRACE_NAME_SIZE, name, TRACE_NAME_SIZE) == 0) {
            return ((const double *)(row + 1))[i];
        }
    }
    return NAN;
}

/* Only address space is reserved, but clusters often limit even that. */
trace_recorder *recorder_create(secant_error *error) {
    struct rlimit space = {.rlim_cur = RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &space);
    for (size_t size = MIN(most_bytes, space.rlim_cur / 32); size >= RESIDENT_BYTES; size /= 2) {
        void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (memory != MAP_FAILED) {
            madvise(memory, size, MADV_DONTDUMP);
            trace_recorder *recorder = g_new(trace_recorder, 1);
            *recorder = (trace_recorder){memory, size};
            return recorder;
        }
    }
    error_no_memory(error);
    return NULL;
}

void recorder_destroy(trace_recorder *recorder) {
    if (recorder) {
        munmap(recorder->shared, recorder->mapped);
        g_free(recorder);
    }
}

void recorder_append(trace_recorder *recorder, const trace_row *row, const char *const *names,
                     const double *values) {
    shared_trace *shared = recorder->shared;
    for (; shared->name_count < row->value_count; shared->name_count++) {
        strncpy(shared->names[shared->name_count], names[shared->name_count], TRACE_NAME_SIZE - 1);
    }
    const size_t used = atomic_load_explicit(&shared->used, memory_order_relaxed);
    if (used + widest_row <= capacity(recorder)) {
        shared->last = used;
    }
    trace_row *stored = (trace_row *)(shared->rows + shared->last);
    *stored = *row;
    if (row->value_count > 0) {
        memcpy(stored + 1, values, row->value_count * sizeof(double));
    }
    atomic_store_explicit(&shared->used, shared->last + row_bytes(row->value_count),
                          memory_order_release);
}

bool recorder_set_inputs(trace_recorder *recorder, const char *inputs, size_t unchanged) {
    const size_t added = strlen(inputs + unchanged) + 1;
    if (unchanged + added >= input_room(recorder)) {
        return false;
    }
    memcpy(inputs_of(recorder) + unchanged, inputs + unchanged, added);
    return true;
}

static bool has_room(const trace_recorder *recorder, size_t used, size_t point_count) {
    return used <= capacity(recorder) &&
           point_count <= (capacity(recorder) - used) / sizeof(double);
}

bool recorder_set_point(trace_recorder *recorder, size_t n, const double *x) {
    shared_trace *shared = recorder->shared;
    if (!has_room(recorder, shared->used, n)) {
        return false;
    }
    memcpy(shared->rows + shared->used, x, n * sizeof *x);
    shared->point_count = n;
    return true;
}

bool recorder_observe(const secant_iteration *iteration, void *recorder) {
    const trace_row row = {
        .iteration = iteration->iteration,
        .evaluations = iteration->evaluations,
        .f = iteration->f,
        .gnorm = iteration->gnorm,
        .radius = iteration->radius,
        .rho = iteration->rho,
        .step_norm = iteration->step_norm,
        .zeta = iteration->zeta,
        .zeta_c = iteration->zeta_c,
        .sigma = iteration->sigma,
        .lambda_min = iteration->lambda_min,
        .lambda_max = iteration->lambda_max,
        .pairs = iteration->pairs,
        .rank = iteration->rank,
        .seconds = iteration->seconds,
        .accepted = iteration->accepted,
        .value_count = (uint32_t)MIN(iteration->value_count, (size_t)SECANT_MAX_TRACE_VALUES),
    };
    recorder_append(recorder, &row, iteration->value_names, iteration->values);
    return true;
}

bool recorder_keep(const secant_snapshot *snapshot, void *recorder) {
    shared_trace *shared = ((trace_recorder *)recorder)->shared;
    const size_t bytes = snapshot_bytes(snapshot);
    if (shared->used + 2 * widest_row + bytes > capacity(recorder)) {
        shared->unkept_row = snapshot->iteration;
        return false;
    }
    snapshot_pack(snapshot, shared->rows + capacity(recorder) - bytes);
    shared->kept += bytes;
    return true;
}

void recorder_heartbeat(double seconds, void *recorder) {
    (void)seconds;
    ((trace_recorder *)recorder)->shared->heartbeats++;
}

size_t recorder_heartbeats(const trace_recorder *recorder) { return recorder->shared->heartbeats; }

void recorder_explain(const trace_recorder *recorder, secant_result *result) {
    if (recorder->shared->unkept_row > 0) {
        result->status = SECANT_ERROR;
        g_snprintf(result->message, sizeof result->message,
                   "keep_iterations: iteration %" PRId64 " does not fit in the %.0f MiB that a run "
                   "may keep; keep fewer",
                   recorder->shared->unkept_row, (double)all_room(recorder) / 0x1p20);
    }
}

/* A child that crashed may have written anywhere, so the counts are not taken on trust. */
trace_view recorder_trace(const trace_recorder *recorder) {
    const shared_trace *shared = recorder->shared;
    const size_t used = has_room(recorder, shared->used, 0) ? shared->used : 0;
    return (trace_view){
        .names = shared->names[0],
        .name_count = MIN(shared->name_count, (size_t)SECANT_MAX_TRACE_VALUES),
        .rows = shared->rows,
        .bytes = used,
        .inputs = inputs_of(recorder),
        .point = (const double *)(const void *)(shared->rows + used),
        .point_count = has_room(recorder, used, shared->point_count) ? shared->point_count : 0,
        .kept = shared->rows + capacity(recorder),
        .kept_bytes = kept_bytes(recorder),
    };
}

double recorder_seconds(const trace_recorder *recorder) {
    const shared_trace *shared = recorder->shared;
    const size_t last = shared->last;
    const bool has_row = shared->used > 0 && last <= capacity(recorder) - widest_row;
    double seconds = NAN;
    if (has_row) {
        memcpy(&seconds, shared->rows + last + offsetof(trace_row, seconds), sizeof seconds);
    }
    return seconds;
}

void recorder_clear(trace_recorder *recorder) {
    shared_trace *shared = recorder->shared;
    if (shared->used + shared->point_count * sizeof(double) + shared->kept > RESIDENT_BYTES) {
        madvise((char *)shared + RESIDENT_BYTES, recorder->mapped - RESIDENT_BYTES, MADV_REMOVE);
    }
    shared->used = 0;
    shared->last = 0;
    shared->name_count = 0;
    shared->point_count = 0;
    shared->kept = 0;
    shared->unkept_row = 0;
    shared->heartbeats = 0;
    *inputs_of(recorder) = '\0';
}
