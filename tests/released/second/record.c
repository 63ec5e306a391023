/* Writes the files of states/, but for one that test_auto_memory.py describes. Run it in this
 * folder, on the second release's library, with the path of the compiled plugins. */
#include "runs.h"

int main(int argc, char **argv) {
    secant_registry *registry = secant_registry_create(NULL, NULL);
    bool failed = argc != 2 || secant_registry_load(registry, argv[1], NULL);
    for (size_t i = 0; !failed && i < 2 * (size_t)RUNS; i++) {
        const int iterations = i % 2 ? END : PAUSE;
        secant_state *state = NULL;
        secant_result result;
        failed = make_run(registry, &runs[i / 2], iterations, NULL, &state, &result) || !state ||
                 secant_state_write(state, state_path(&runs[i / 2], iterations), NULL);
        printf("%s: %s\n", runs[i / 2].name, result.message);
        secant_state_destroy(state);
    }
    secant_registry_destroy(registry);
    return failed;
}
