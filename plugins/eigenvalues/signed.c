#include <secant/plugin.h>

static void leave(secant_context *context, size_t count, double *lambda) {
    (void)context, (void)count, (void)lambda;
}

static const secant_plugin plugin = {
    .kind = SECANT_EIGENVALUES,
    .name = "signed",
    .description = "Leaves the model's eigenvalues as they are",
    .eigenvalues = leave,
    .lean = true,
};
SECANT_EXPORT(&plugin);
