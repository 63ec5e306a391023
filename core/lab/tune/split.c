/* Training and test problems. A family is never split: its members are too much alike for one to
 * test what was tuned on another. */
#include "support/error.h"
#include "tune/parts.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

static int compare_problems(const void *first, const void *second, void *config) {
    const config_problem *a = config_problem_at(config, *(const size_t *)first);
    const config_problem *b = config_problem_at(config, *(const size_t *)second);
    int order = strcmp(a->family, b->family);
    order = order ? order : strcmp(a->name, b->name);
    order = order ? order : strcmp(a->params, b->params);
    return order ? order : strcmp(a->transform_text, b->transform_text);
}

static void free_list(void *list) { g_array_unref(list); }

/* Lists of problems, shuffled from an order that does not depend on the config's. */
static GPtrArray *shuffled_families(tuning *self, gsl_rng *random) {
    g_autoptr(GArray) sorted = runs_create();
    for (size_t p = 0; p < self->config->problems->len; p++) {
        g_array_append_val(sorted, p);
    }
    g_array_sort_with_data(sorted, compare_problems, self->config);
    GPtrArray *families = g_ptr_array_new_with_free_func(free_list);
    const char *previous = NULL;
    for (size_t i = 0; i < sorted->len; i++) {
        const size_t p = runs_at(sorted, i);
        const char *family = config_problem_at(self->config, p)->family;
        if (!previous || strcmp(family, previous) != 0) {
            g_ptr_array_add(families, runs_create());
        }
        previous = family;
        self->families[p] = families->len - 1;
        g_array_append_val(families->pdata[families->len - 1], p);
    }
    for (size_t f = 0; f < families->len; f++) {
        GArray *members = families->pdata[f];
        gsl_ran_shuffle(random, members->data, members->len, sizeof(size_t));
    }
    gsl_ran_shuffle(random, families->pdata, families->len, sizeof(void *));
    return families;
}

static void move_to_test(tuning *self, GArray *members) {
    g_array_append_vals(self->test, members->data, members->len);
    g_array_set_size(members, 0);
}

secant_code split_problems(tuning *self, double test_share, gsl_rng *random, secant_error *error) {
    const size_t count = self->config->problems->len;
    self->families = g_new(size_t, count);
    g_autoptr(GPtrArray) families = shuffled_families(self, random);
    if (families->len < 2) {
        return error_set(error, SECANT_BAD_INPUT,
                         "problems: tuning needs two families or more, to train on and to test on; "
                         "all here are of '%s'. If they are unrelated, write each as "
                         "{ \"NAME\", family = \"...\" }",
                         config_problem_at(self->config, 0)->family);
    }
    const size_t wanted = MIN((size_t)lround(test_share * (double)count), count - 1);
    for (size_t f = 0; f < families->len; f++) {
        GArray *members = families->pdata[f];
        if (self->test->len + members->len <= wanted) {
            move_to_test(self, members);
        }
    }
    if (self->test->len == 0) {
        move_to_test(self, families->pdata[0]);
    }
    /* One of each family in turn, so that the first rung already sees many. */
    for (size_t turn = 0; self->training->len + self->test->len < count; turn++) {
        for (size_t f = 0; f < families->len; f++) {
            const GArray *members = families->pdata[f];
            if (turn < members->len) {
                g_array_append_val(self->training, g_array_index(members, size_t, turn));
            }
        }
    }
    return SECANT_OK;
}
