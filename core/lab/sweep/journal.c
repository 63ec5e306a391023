#include "sweep/journal.h"

#include "trace/last_row.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* Seeds the header's checksum, so that an entry of one layout is never taken for another's. */
enum { FIRST_LAYOUT = 1, SECOND_LAYOUT, THIRD_LAYOUT, FOURTH_LAYOUT, FIFTH_LAYOUT, LAYOUT };

/* The message, the family, the inputs, the iterations to keep, the trace's names, its rows, the
 * point and the snapshots follow. Byte order is the machine's. */
typedef struct {
    digest check; /* of the rest of the header, the message and the family */
    digest trace_check;
    digest id;
    int64_t finished, n, iterations, evaluations;
    double f, gnorm, seconds, solver_seconds;
    double max_iterations, max_evaluations;
    uint64_t row_bytes;
    uint32_t status;
    uint16_t message_bytes, name_count;
    /* The first layout ends here. */
    digest start, input_check;
    uint32_t input_bytes, family_bytes;
    /* The second ends here. */
    uint64_t point_count;
    /* The third ends here. */
    double memory;
    /* The fourth ends here. */
    int64_t values, gradients, products;
    double true_f;
    uint64_t keeping_bytes, kept_bytes;
    /* The fifth ends here. */
    int64_t solves, jacobians, own_preconditioner;
    double preconditioner_seconds;
} entry_header;

typedef struct {
    entry_header header;
    char texts[SECANT_MESSAGE_SIZE + FAMILY_SIZE];
} entry_front;

static size_t header_bytes(int layout) {
    return layout == FIRST_LAYOUT    ? offsetof(entry_header, start)
           : layout == SECOND_LAYOUT ? offsetof(entry_header, point_count)
           : layout == THIRD_LAYOUT  ? offsetof(entry_header, memory)
           : layout == FOURTH_LAYOUT ? offsetof(entry_header, values)
           : layout == FIFTH_LAYOUT  ? offsetof(entry_header, solves)
                                     : sizeof(entry_header);
}

static size_t front_bytes(const entry_front *front, int layout) {
    const entry_header *header = &front->header;
    return header_bytes(layout) + header->message_bytes +
           (layout == FIRST_LAYOUT ? 0 : header->family_bytes);
}

static digest check_front(const entry_front *front, int layout) {
    return digest_bytes((digest)layout, (const char *)front + sizeof(digest),
                        front_bytes(front, layout) - sizeof(digest));
}

static digest check_trace(const trace_view *trace) {
    const digest of_names = digest_bytes(0, trace->names, trace->name_count * TRACE_NAME_SIZE);
    const digest of_rows = digest_bytes(of_names, trace->rows, trace->bytes);
    const digest of_point = trace->point_count ? digest_bytes(of_rows, trace->point,
                                                              trace->point_count * sizeof(double))
                                               : of_rows;
    return trace->kept_bytes ? digest_bytes(of_point, trace->kept, trace->kept_bytes) : of_point;
}

static digest check_texts(const journal_entry *entry) {
    const digest of_inputs = digest_text(0, entry->inputs);
    return *entry->keeping ? digest_text(of_inputs, entry->keeping) : of_inputs;
}

static bool write_whole(int file, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(file, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* Returns the number of bytes read, which is short at the end of the file or on an error. */
static size_t read_most(int file, void *bytes, size_t size, off_t offset) {
    size_t done = 0;
    while (done < size) {
        const ssize_t count = pread(file, (char *)bytes + done, size - done, offset + (off_t)done);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            break;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return done;
}

bool journal_append(int file, const journal_entry *entry, const trace_view *trace) {
    const secant_result *result = &entry->outcome.result;
    entry_front front;
    front.header = (entry_header){
        .trace_check = check_trace(trace),
        .id = entry->id,
        .finished = entry->finished,
        .n = entry->outcome.n,
        .iterations = result->iterations,
        .evaluations = result->evaluations,
        .f = result->f,
        .gnorm = result->gnorm,
        .seconds = result->seconds,
        .solver_seconds = result->solver_seconds,
        .max_iterations = entry->outcome.limits.iterations,
        .max_evaluations = entry->outcome.limits.evaluations,
        .row_bytes = trace->bytes,
        .status = result->status,
        .message_bytes = (uint16_t)strnlen(result->message, SECANT_MESSAGE_SIZE - 1),
        .name_count = (uint16_t)trace->name_count,
        .start = entry->outcome.start,
        .input_check = check_texts(entry),
        .input_bytes = (uint32_t)strlen(entry->inputs),
        .family_bytes = (uint32_t)strnlen(entry->outcome.family, FAMILY_SIZE - 1),
        .point_count = trace->point_count,
        .memory = entry->outcome.limits.memory,
        .values = result->values,
        .gradients = result->gradients,
        .products = result->products,
        .true_f = last_row_of_trace(trace, &(secant_result){0}),
        .keeping_bytes = strlen(entry->keeping),
        .kept_bytes = trace->kept_bytes,
        .solves = result->solves,
        .jacobians = result->jacobians,
        .own_preconditioner = entry->outcome.own_preconditioner,
        .preconditioner_seconds = result->preconditioner_seconds,
    };
    char *family = mempcpy(front.texts, result->message, front.header.message_bytes);
    memcpy(family, entry->outcome.family, front.header.family_bytes);
    front.header.check = check_front(&front, LAYOUT);
    return write_whole(file, &front, front_bytes(&front, LAYOUT)) &&
           write_whole(file, entry->inputs, front.header.input_bytes) &&
           write_whole(file, entry->keeping, front.header.keeping_bytes) &&
           write_whole(file, trace->names, trace->name_count * TRACE_NAME_SIZE) &&
           write_whole(file, trace->rows, trace->bytes) &&
           write_whole(file, trace->point, trace->point_count * sizeof(double)) &&
           write_whole(file, trace->kept, trace->kept_bytes);
}

static void unpack(const entry_front *front, journal_entry *entry) {
    const entry_header *header = &front->header;
    *entry = (journal_entry){
        .id = header->id,
        .finished = header->finished,
        .has_point = header->point_count > 0,
        .outcome.true_f = header->true_f,
        .outcome.own_preconditioner = header->own_preconditioner != 0,
        .outcome.n = header->n,
        .outcome.limits = {header->max_iterations, header->max_evaluations, header->memory},
        .outcome.start = header->start,
        .outcome.result = {.status = (secant_status)header->status,
                           .iterations = header->iterations,
                           .evaluations = header->evaluations,
                           .values = header->values,
                           .gradients = header->gradients,
                           .products = header->products,
                           .solves = header->solves,
                           .jacobians = header->jacobians,
                           .f = header->f,
                           .gnorm = header->gnorm,
                           .seconds = header->seconds,
                           .solver_seconds = header->solver_seconds,
                           .preconditioner_seconds = header->preconditioner_seconds},
    };
    memcpy(entry->outcome.result.message, front->texts, header->message_bytes);
    memcpy(entry->outcome.family, front->texts + header->message_bytes, header->family_bytes);
}

static bool has_layout(const entry_front *front, size_t got, int layout) {
    return front->header.message_bytes < SECANT_MESSAGE_SIZE &&
           (layout == FIRST_LAYOUT || front->header.family_bytes < FAMILY_SIZE) &&
           got >= front_bytes(front, layout) && front->header.check == check_front(front, layout);
}

/* Gives the front in today's layout, and returns the bytes that it takes in the file, or 0. */
static size_t read_front(int file, off_t offset, entry_front *front) {
    front->header = (entry_header){0};
    const size_t got = read_most(file, front, sizeof *front, offset);
    int layout = LAYOUT;
    while (!has_layout(front, got, layout)) {
        if (--layout < FIRST_LAYOUT) {
            return 0;
        }
    }
    const size_t size = front_bytes(front, layout);
    char *end_of_header = (char *)front + header_bytes(layout);
    memmove(front->texts, end_of_header, size - header_bytes(layout));
    memset(end_of_header, 0, header_bytes(LAYOUT) - header_bytes(layout));
    if (layout == FIRST_LAYOUT) {
        front->header.input_check = digest_text(0, "");
    }
    if (layout <= FOURTH_LAYOUT) {
        front->header.values = front->header.gradients = front->header.evaluations;
        front->header.true_f = NAN;
    }
    return size;
}

static bool read_exactly(int file, off_t offset, size_t size, GString *buffer) {
    g_string_set_size(buffer, size);
    return read_most(file, buffer->str, size, offset) == size;
}

static bool read_texts(int file, off_t offset, const entry_header *header, journal_entry *entry,
                       GString *buffer) {
    if (!read_exactly(file, offset, header->input_bytes + header->keeping_bytes, buffer)) {
        return false;
    }
    g_string_insert_c(buffer, header->input_bytes, '\0');
    entry->inputs = buffer->str;
    entry->keeping = buffer->str + header->input_bytes + 1;
    return check_texts(entry) == header->input_check;
}

static trace_view view_of(const entry_header *header, const journal_entry *entry,
                          const char *names) {
    const char *rows = names + (size_t)header->name_count * TRACE_NAME_SIZE;
    const double *point = (const double *)(const void *)(rows + header->row_bytes);
    return (trace_view){.names = names,
                        .name_count = header->name_count,
                        .rows = rows,
                        .bytes = header->row_bytes,
                        .inputs = entry->inputs,
                        .point = point,
                        .point_count = header->point_count,
                        .kept = point + header->point_count,
                        .kept_bytes = header->kept_bytes,
                        .keeping = entry->keeping};
}

off_t journal_read(int file, off_t offset, journal_entry *entry, trace_view *trace,
                   const journal_buffers *buffers) {
    entry_front front;
    const entry_header *header = &front.header;
    const size_t front_size = read_front(file, offset, &front);
    if (front_size == 0) {
        return 0;
    }
    unpack(&front, entry);
    offset += (off_t)front_size;
    if (!read_texts(file, offset, header, entry, buffers->inputs)) {
        return 0;
    }
    offset += (off_t)(header->input_bytes + header->keeping_bytes);
    const size_t size = (size_t)header->name_count * TRACE_NAME_SIZE + header->row_bytes +
                        header->point_count * sizeof(double) + header->kept_bytes;
    if (trace) {
        const bool whole = read_exactly(file, offset, size, buffers->trace);
        *trace = view_of(header, entry, buffers->trace->str);
        if (!whole || check_trace(trace) != header->trace_check) {
            return 0;
        }
    }
    return offset + (off_t)size;
}
