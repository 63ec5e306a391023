/* One solve over the ranks of an MPI communicator. Only this header needs MPI: the library does
 * not.
 *
 *     secant_task task = {.size = sizeof task, .n = own_n, .x = own_x, .objective = own_share};
 *     secant_mpi_share(&task, &communicator);
 *     secant_solve(NULL, &task, &result);
 */
#ifndef SECANT_MPI_H
#define SECANT_MPI_H

#include <limits.h>
#include <mpi.h>
#include <secant/secant.h>

/* An inter-communicator sums over the other group only, so it cannot serve. */
static inline bool secant_mpi_is_one_group(MPI_Comm communicator) {
    int is_inter = 0;
    return communicator != MPI_COMM_NULL &&
           MPI_Comm_test_inter(communicator, &is_inter) == MPI_SUCCESS && !is_inter;
}

/* A secant_sum, whose user is a pointer to an MPI_Comm. */
static inline bool secant_mpi_sum(double *values, size_t count, void *communicator) {
    MPI_Comm group = *(MPI_Comm *)communicator;
    return count <= INT_MAX && secant_mpi_is_one_group(group) &&
           MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, group) ==
               MPI_SUCCESS;
}

/* Makes the task this rank's part of one solve. *communicator must last as long as the task.
 * An inter-communicator or MPI_COMM_NULL leaves it with no ranks, which the library refuses. */
static inline void secant_mpi_share(secant_task *task, MPI_Comm *communicator) {
    int rank = 0;
    int ranks = 0;
    if (secant_mpi_is_one_group(*communicator)) {
        MPI_Comm_rank(*communicator, &rank);
        MPI_Comm_size(*communicator, &ranks);
    }
    task->sum = secant_mpi_sum;
    task->sum_user = communicator;
    task->rank = (size_t)rank;
    task->ranks = (size_t)ranks;
}

#endif
