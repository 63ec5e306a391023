/* The targets: numbers, or labels that become the indices of classes. */
#include "lookalike.h"
#include "reading.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CLASSES = 10000 };

typedef struct label {
    cell text;
    double number; /* NaN for a word */
    size_t arrival, count;
} label;

/* Numbers come before words. */
static int compare(const void *first, const void *second) {
    const label *a = first;
    const label *b = second;
    if (!isnan(a->number) || !isnan(b->number)) {
        return isnan(a->number)   ? 1
               : isnan(b->number) ? -1
                                  : (a->number > b->number) - (a->number < b->number);
    }
    const size_t shared = a->text.length < b->text.length ? a->text.length : b->text.length;
    const int order = memcmp(a->text.at, b->text.at, shared);
    return order ? order : (a->text.length > shared) - (b->text.length > shared);
}

static int compare_pointed(const void *a, const void *b) {
    return compare(*(label *const *)a, *(label *const *)b);
}

static bool may_add_class(const reading *file, const label *fresh, size_t line) {
    for (size_t k = 0; isnan(fresh->number) && k < file->data->classes; k++) {
        if (labels_look_alike(fresh->text, file->labels[k]->text)) {
            return reading_fail(
                file, line,
                "the labels '%.*s' and '%.*s' differ only in case, blanks, a period "
                "or their encoding; spell them alike, or further apart",
                SHOWN(fresh->text), SHOWN(file->labels[k]->text));
        }
    }
    if (file->request->model == LOGISTIC && file->data->classes == 2) {
        return reading_fail(file, line,
                            "'%.*s' is a third label, after '%.*s' and '%.*s'; model=softmax takes "
                            "more than two, and target= chooses the column",
                            SHOWN(fresh->text), SHOWN(file->labels[0]->text),
                            SHOWN(file->labels[1]->text));
    }
    if (file->data->classes == MOST_CLASSES || fresh->number > floor(fresh->number)) {
        return reading_fail(file, line,
                            "the target '%.*s' names no class: labels are words or whole numbers, "
                            "and at most %d; target= chooses the column",
                            SHOWN(fresh->text), MOST_CLASSES);
    }
    return true;
}

/* NULL after a failure. */
static label *add_class(reading *file, label fresh, size_t line) {
    if (!may_add_class(file, &fresh, line)) {
        return NULL;
    }
    file->labels = file->labels ? file->labels : calloc(MOST_CLASSES, sizeof(label *));
    label *kept = file->labels ? malloc(sizeof *kept) : NULL;
    if (kept) {
        *kept = fresh;
    }
    if (!kept || !tsearch(kept, &file->label_tree, compare)) {
        free(kept);
        reading_fail(file, line, "out of memory");
        return NULL;
    }
    return file->labels[file->data->classes++] = kept;
}

static bool add_label(reading *file, cell text, double number, size_t line) {
    const label fresh = {text, number, file->data->classes, 0};
    label *const *known = tfind(&fresh, &file->label_tree, compare);
    label *found = known ? *known : add_class(file, fresh, line);
    if (!found) {
        return false;
    }
    found->count++;
    file->data->targets[file->data->rows] = (double)found->arrival;
    return true;
}

bool targets_add(reading *file, cell text, notation style, size_t line) {
    const model_kind model = file->request->model;
    double number = NAN;
    const bool is_numeric = number_read(text, style, &number);
    if (model == LOGISTIC || model == SOFTMAX) {
        return add_label(file, text, is_numeric ? number : NAN, line);
    }
    if (!is_numeric) {
        return reading_fail(file, line,
                            "the target '%.*s' is not a finite number; model=logistic and "
                            "model=softmax take labels, and target= chooses the column",
                            SHOWN(text));
    }
    file->data->targets[file->data->rows] = number;
    return model != POISSON || number >= 0 ||
           reading_fail(file, line, "model=poisson takes no negative target, such as %.*s",
                        SHOWN(text));
}

bool targets_start_alone(const reading *file) {
    const dataset *data = file->data;
    return data->classes > 0 && isnan(file->labels[0]->number) && file->labels[0]->count == 1 &&
           data->rows > 4 * data->classes;
}

bool targets_finish(reading *file) {
    dataset *data = file->data;
    if (data->classes == 0) {
        return true;
    }
    if (data->classes == 1) {
        return reading_fail(file, 0, "every row has the label '%.*s'; target= chooses the column",
                            SHOWN(file->labels[0]->text));
    }
    uint16_t rank[MOST_CLASSES];
    qsort(file->labels, data->classes, sizeof(label *), compare_pointed);
    for (size_t k = 0; k < data->classes; k++) {
        rank[file->labels[k]->arrival] = (uint16_t)k;
    }
    for (size_t row = 0; row < data->rows; row++) {
        data->targets[row] = rank[(size_t)data->targets[row]];
    }
    return true;
}

static int match_any(const void *a, const void *b) {
    (void)a, (void)b;
    return 0;
}

void targets_free(reading *file) {
    while (file->label_tree) {
        label *root = *(label **)file->label_tree;
        tdelete(root, &file->label_tree, match_any);
        free(root);
    }
    free(file->labels);
}
