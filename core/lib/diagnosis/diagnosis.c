#include "diagnosis/diagnosis.h"

diagnosis *diagnosis_create(arena *memory, run_state *run, history *pairs, model *of) {
    (void)memory, (void)run, (void)pairs, (void)of;
    return NULL;
}

bool diagnosis_observe(diagnosis *self) { return self == NULL; }
