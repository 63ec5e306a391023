/* A minimal surface over a square, as one solve on all ranks. Each rank holds some rows of the
 * grid, and exchanges its first and last with its neighbours. The boundary is that of the catenoid
 * z = acosh √(x² + y²) over [1.2, 3.2] × [−1, 1], which is therefore the solution.
 *
 *     mpicc surface.c $(pkg-config --cflags --libs secant) -lm -o surface
 *     srun --ntasks=64 ./surface --side 2000 memory=10
 */
#include <argp.h>
#include <math.h>
#include <secant/mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int side;         /* points in a row, without the two on the boundary */
    int first, rows;  /* this rank's, counting from 1 */
    int below, above; /* the ranks that hold the next rows, or MPI_PROC_NULL */
    double *z,
        *slopes; /* its rows, within a frame of boundary and neighbours; f's gradient there */
} strip;

typedef struct {
    int side;
    const char *shares, *method;
    double floor;
    char **settings;
    int setting_count;
} request;

/* One rank that gave up alone would leave the others waiting. */
static _Noreturn void fail(const char *message) {
    fprintf(stderr, "surface: %s\n", message);
    MPI_Abort(MPI_COMM_WORLD, 2);
    exit(2);
}

static double *doubles(size_t count) {
    double *values = calloc(count > 0 ? count : 1, sizeof *values);
    if (!values) {
        fail("out of memory");
    }
    return values;
}

static size_t at(const strip *own, int row, int column) {
    return (size_t)row * (size_t)(own->side + 2) + (size_t)column;
}

static double spacing(const strip *own) { return 2.0 / (own->side + 1); }

/* Rows count from this rank's halo below. */
static double catenoid(const strip *own, int row, int column) {
    return acosh(hypot(1.2 + column * spacing(own), (own->first - 1 + row) * spacing(own) - 1));
}

/* The start: the Coons patch, which blends the four edges. */
static double blend_of_edges(const strip *own, int row, int column) {
    const int last = own->side + 1;
    const int edges[] = {1 - own->first, 1 - own->first + last};
    const double across = (double)column / last;
    const double along = (double)(row - edges[0]) / last;
    double z = (1 - across) * catenoid(own, row, 0) + across * catenoid(own, row, last);
    for (int k = 0; k < 2; k++) {
        const double chord =
            (1 - across) * catenoid(own, edges[k], 0) + across * catenoid(own, edges[k], last);
        z += (k == 0 ? 1 - along : along) * (catenoid(own, edges[k], column) - chord);
    }
    return z;
}

static void send_row(const strip *own, int row, int to, int halo, int from) {
    MPI_Sendrecv(&own->z[at(own, row, 1)], own->side, MPI_DOUBLE, to, 0, &own->z[at(own, halo, 1)],
                 own->side, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

/* The area of a right triangle, from its corner and its two other points. */
static double triangle(const strip *own, size_t corner, size_t across, size_t along) {
    const double h = spacing(own);
    const double a = own->z[across] - own->z[corner];
    const double b = own->z[along] - own->z[corner];
    const double root = sqrt(h * h + a * a + b * b);
    own->slopes[across] += h / 2 * a / root;
    own->slopes[along] += h / 2 * b / root;
    own->slopes[corner] -= h / 2 * (a + b) / root;
    return h / 2 * root;
}

static double band_above(const strip *own, int row) {
    double area = 0;
    for (int column = 0; column <= own->side; column++) {
        const size_t low = at(own, row, column);
        const size_t high = at(own, row + 1, column);
        area += triangle(own, low, low + 1, high) + triangle(own, high + 1, high, low + 1);
    }
    return area;
}

/* This rank's share of f. Two neighbours need the band between them; the upper counts it. */
static double area_share(size_t n, const double *x, double *g, void *user) {
    const strip *own = user;
    const size_t side = (size_t)own->side;
    if (n == 0) {
        return 0;
    }
    for (int row = 1; row <= own->rows; row++) {
        memcpy(&own->z[at(own, row, 1)], x + (size_t)(row - 1) * side, side * sizeof *x);
    }
    send_row(own, own->rows, own->above, 0, own->below);
    send_row(own, 1, own->below, own->rows + 1, own->above);
    memset(own->slopes, 0, at(own, own->rows + 2, 0) * sizeof *own->slopes);
    double share = 0;
    for (int row = 0; row <= own->rows; row++) {
        const double area = band_above(own, row);
        share += row < own->rows || own->above == MPI_PROC_NULL ? area : 0;
    }
    for (int row = 1; row <= own->rows; row++) {
        memcpy(g + (size_t)(row - 1) * side, &own->slopes[at(own, row, 1)], side * sizeof *g);
    }
    return share;
}

/* The sum of the first `count` numbers in a list such as "3,0,1". Each that is missing is 1. */
static double sum_of_shares(const char *list, int count) {
    double sum = 0;
    for (char *end = NULL; count-- > 0; list = end + (*end == ',')) {
        const double share = strtod(list, &end);
        if (*list && (end == list || !(share >= 0) || isinf(share))) {
            fail("--shares: expected numbers from 0 up, such as 3,0,1");
        }
        sum += *list ? share : 1;
    }
    return sum;
}

static int rows_before(const request *asked, int rank, int ranks) {
    const double whole = sum_of_shares(asked->shares, ranks);
    if (whole == 0) {
        fail("--shares: all are 0");
    }
    return (int)lround(asked->side * (sum_of_shares(asked->shares, rank) / whole));
}

/* The nearest rank in that direction that has any rows. */
static int neighbour(const request *asked, int rank, int ranks, int direction) {
    for (int other = rank + direction; other >= 0 && other < ranks; other += direction) {
        if (rows_before(asked, other + 1, ranks) > rows_before(asked, other, ranks)) {
            return other;
        }
    }
    return MPI_PROC_NULL;
}

static strip make_strip(const request *asked, int rank, int ranks) {
    const int before = rows_before(asked, rank, ranks);
    strip own = {asked->side, before + 1, rows_before(asked, rank + 1, ranks) - before,
                 neighbour(asked, rank, ranks, -1), .above = neighbour(asked, rank, ranks, 1)};
    own.z = doubles(at(&own, own.rows + 2, 0));
    own.slopes = doubles(at(&own, own.rows + 2, 0));
    for (int row = 0; row <= own.rows + 1; row++) {
        for (int column = 0; column <= own.side + 1; column++) {
            own.z[at(&own, row, column)] = catenoid(&own, row, column);
        }
    }
    return own;
}

static secant_method *make_method(const request *asked) {
    secant_error error = {0};
    secant_method *method = secant_method_create(NULL, asked->method, &error);
    for (int i = 0; !error.code && i < asked->setting_count; i++) {
        char *value = strchr(asked->settings[i], '=');
        if (!value) {
            fail("expected settings of the form KEY=VALUE");
        }
        *value = '\0';
        secant_method_set(method, asked->settings[i], value + 1, &error);
    }
    if (error.code) {
        fail(error.message);
    }
    return method;
}

static double distance_from_catenoid(const strip *own, const double *x) {
    double most = 0;
    for (int row = 1; row <= own->rows; row++) {
        for (int column = 1; column <= own->side; column++) {
            most = fmax(most, fabs(*x++ - catenoid(own, row, column)));
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return most;
}

static void print_result(const secant_result *result, double distance) {
    printf("status %s\nmessage %s\nf %.17g\niterations %lld\nevaluations %lld\n"
           "active_bounds %lld\ndistance_from_catenoid %.3g\nsolver_seconds %.3g\n",
           secant_status_name(result->status), result->message, result->f,
           (long long)result->iterations, (long long)result->evaluations,
           (long long)result->active_bounds, distance, result->solver_seconds);
}

static int solve(const request *asked) {
    MPI_Comm world = MPI_COMM_WORLD;
    secant_task task = {.size = sizeof task, .objective = area_share};
    secant_mpi_share(&task, &world);
    strip own = make_strip(asked, (int)task.rank, (int)task.ranks);
    task.user = &own;
    task.n = (size_t)own.rows * (size_t)own.side;
    task.x = doubles(task.n);
    double *floor = isfinite(asked->floor) ? doubles(task.n) : NULL;
    for (size_t i = 0; i < task.n; i++) {
        task.x[i] =
            blend_of_edges(&own, (int)(i / (size_t)own.side) + 1, (int)(i % (size_t)own.side) + 1);
        if (floor) {
            floor[i] = asked->floor;
        }
    }
    task.lower = floor;

    secant_method *method = make_method(asked);
    secant_result result;
    const secant_code code = secant_solve(method, &task, &result);
    const double distance = distance_from_catenoid(&own, task.x);
    if (task.rank == 0) {
        print_result(&result, distance);
    }
    secant_method_destroy(method);
    free(floor);
    free(task.x);
    free(own.slopes);
    free(own.z);
    return code ? 2 : !secant_status_is_success(result.status);
}

static double number_of(const char *text, double least, double most, const char *complaint) {
    char *end = NULL;
    const double number = strtod(text, &end);
    if (end == text || *end || !(number >= least && number <= most)) {
        fail(complaint);
    }
    return number;
}

static error_t parse(int key, char *argument, struct argp_state *state) {
    request *asked = state->input;
    switch (key) {
    case 'n':
        asked->side = (int)number_of(argument, 1, 1e8, "--side: expected a number from 1 to 1e8");
        return 0;
    case 'f':
        asked->floor = number_of(argument, -1e3, 1e3, "--floor: expected a height, such as 0.8");
        return 0;
    case 's':
        asked->shares = argument;
        return 0;
    case 'm':
        asked->method = argument;
        return 0;
    case ARGP_KEY_ARGS:
        asked->settings = state->argv + state->next;
        asked->setting_count = state->argc - state->next;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

int main(int argc, char **argv) {
    static const struct argp_option flags[] = {
        {"side", 'n', "N", 0, "A grid of N by N variables (default 100)", 0},
        {"shares", 's', "LIST", 0, "The ranks' shares of the rows, such as 3,0,1 (default even)",
         0},
        {"floor", 'f', "Z", 0, "Keep the surface above this height", 0},
        {"method", 'm', "NAME", 0, "A named method (default best)", 0},
        {0},
    };
    static const struct argp parser = {flags, parse, .args_doc = "[KEY=VALUE...]"};
    request asked = {.side = 100, .shares = "", .method = "best", .floor = -INFINITY};
    MPI_Init(&argc, &argv);
    argp_parse(&parser, argc, argv, 0, NULL, &asked);
    const int status = solve(&asked);
    MPI_Finalize();
    return status;
}
