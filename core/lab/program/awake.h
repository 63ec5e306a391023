/* A clock that stands still while this process is suspended, as by Slurm or by Ctrl-Z. */
#ifndef SECANT_PROGRAM_AWAKE_H
#define SECANT_PROGRAM_AWAKE_H

/* Seconds, which mean nothing to another process. A suspension counts for at most 0.1. After a
 * process's first call, its signal handlers may call it too. */
double awake_seconds(void);

#endif
