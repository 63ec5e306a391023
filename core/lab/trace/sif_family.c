#include "trace/sif_family.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* CUTEst's relatives that no number gives away. Each line is a family, and then the starts of its
 * members' names, if they do not all start with its own. The first match counts. Where a built-in
 * problem is among them, the family is that problem's. */
static const char *const relatives[] = {
    "ARGLIN",
    "BQPGA",
    "BROYDN3D",
    "BROYDN7D",
    "BROYDNBD BROYDNBD BRYBND SBRYBND SSBRYBND",
    "CHNROSNB CHNROSNB CHNRSNB ERRINROS ERRINRSM",
    "COSINE COSINE SCOSINE SSCOSINE",
    "CURLY CURLY SCURLY",
    "CVXBQP CVXBQP NCVXBQP",
    "DANWOOD DANWOOD DANIWOOD",
    "DECONV",
    "DEGDIAG DEGDIAG DEGTRID",
    "DENSCHN",
    "DIAGQ DIAGIQ DIAGNQ DIAGPQ",
    "DIAMON DIAMON DMN",
    "DIXMAAN",
    "EGGCRATE",
    "EIGEN",
    "ELATVIDU",
    "ENGVAL1",
    "EXPLIN EXPLIN EXPQUAD",
    "FLETCBV FLETCBV FLETBV FLETCHBV",
    "FMINSURF FMINSURF FMINSRF LMINSURF NLMSURF",
    "GENROSE",
    "HATFLD",
    "HILBERT",
    "HIMMELB",
    "HYDCAR HYDC METHAN",
    "INDEF",
    "JNLBRNG",
    "JUDGE",
    "LEVYMONT",
    "LSC",
    "MSQRT",
    "NONCVX",
    "OBSTCL",
    "OSBORNE",
    "OSCI OSCIGRAD OSCIPATH",
    "POWERSUM",
    "QING",
    "QUARTC QUARTC DQRTIC",
    "RAT RAT42 RAT43",
    "ROSENBR",
    "SIMBQP SIMBQP SIM2BQP",
    "SPARSE SPARSINE SPARSQUR",
    "TOINTOR TOINTGOR TOINTPSP TOINTQOR",
    "TORSION TORSION NOBNDTOR",
    "VESUVI",
};

/* After fewer letters, a number is a place in a collection, as in HS45, and not a variant. */
enum { LEAST_STEM = 4, LEAST_PREFIX = 2 };

static bool is_member(const char *name, const char *line) {
    const char *start = strchr(line, ' ') ? strchr(line, ' ') + 1 : line;
    for (size_t length = 0; *start; start += length + (start[length] == ' ')) {
        length = strcspn(start, " ");
        if (strncmp(name, start, length) == 0) {
            return true;
        }
    }
    return false;
}

static size_t stem_length(const char *name) {
    const size_t length = strlen(name);
    const size_t letters = strspn(name, G_CSET_A_2_Z);
    const size_t digits = strspn(name + letters, G_CSET_DIGITS);
    if (digits > 0 && letters >= LEAST_PREFIX) {
        return letters >= LEAST_STEM ? letters : letters + digits;
    }
    const bool is_least_squares = length >= LEAST_STEM + 2 && g_str_has_suffix(name, "LS");
    return is_least_squares ? length - 2 : length;
}

char *sif_family(const char *problem) {
    g_autofree char *name = g_ascii_strup(problem, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(relatives); i++) {
        if (is_member(name, relatives[i])) {
            return g_strndup(relatives[i], strcspn(relatives[i], " "));
        }
    }
    return g_strndup(name, stem_length(name));
}
