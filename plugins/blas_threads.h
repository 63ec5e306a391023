/* Keeps OpenBLAS to one thread while a library runs, as our own methods are by default. */
#ifndef SECANT_PLUGINS_BLAS_THREADS_H
#define SECANT_PLUGINS_BLAS_THREADS_H

/* NULL under another BLAS, so they are weak even where cblas.h has declared them. */
/* NOLINTBEGIN(readability-redundant-declaration) */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int count) __attribute__((weak));
/* NOLINTEND(readability-redundant-declaration) */

/* Returns the count to restore. */
static inline int blas_threads_hold(void) {
    int count = openblas_get_num_threads ? openblas_get_num_threads() : 1;
    if (count > 1) {
        openblas_set_num_threads(1);
    }
    return count;
}

/* A solve that began during another's hold saw 1, and so cannot undo that one's release. */
static inline void blas_threads_release(int count) {
    if (count > 1) {
        openblas_set_num_threads(count);
    }
}

#endif
