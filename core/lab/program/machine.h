/* What this process may use of the machine. */
#ifndef SECANT_PROGRAM_MACHINE_H
#define SECANT_PROGRAM_MACHINE_H

#include <sys/types.h>

/* The CPUs in the process's affinity mask. */
size_t machine_cpus(void);

/* Bytes of memory that are free to use, within the limits of the process's control groups. */
double machine_available_bytes(void);

/* Resident memory now, and at its most; 0 if the process is gone. */
double machine_resident_bytes(pid_t process);
double machine_peak_bytes(pid_t process);

/* Keeps OpenBLAS, here and in child processes, to the threads that a limit such as `ulimit -v` has
 * room for. Call it before any thread starts. */
void machine_fit_blas_threads(void);

#endif
