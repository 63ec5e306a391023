#include "trace/helpers.h"

#include "program/machine.h"

void helpers_note(helper_usage *helpers, secant_kind kind, int process) {
    if (process == 0 && helpers->processes[kind] != 0) {
        helpers->peak_bytes[kind] = machine_peak_bytes(helpers->processes[kind]);
    }
    helpers->processes[kind] = process;
}

double helpers_bytes(const helper_usage *helpers) {
    double bytes = 0;
    for (size_t kind = 0; kind < HELPER_KINDS; kind++) {
        const int process = helpers->processes[kind];
        bytes += process ? machine_peak_bytes(process) : helpers->peak_bytes[kind];
    }
    return bytes;
}
