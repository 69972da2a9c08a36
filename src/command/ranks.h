/* The command as one of several MPI ranks. */
#ifndef MOTES_COMMAND_RANKS_H
#define MOTES_COMMAND_RANKS_H

#include <motes/motes.h>

#define CLI_NOWHERE "/dev/null"

/* How many processes a launcher such as mpirun says that it started. Needs no MPI. */
long cli_launched_count(void);
/* For main(). After MOTES_ERR_UNSUPPORTED this process can still work by itself. */
motes_status cli_join_ranks(void);
void cli_part_from_ranks(void);
/* NULL unless this process has joined others. */
motes_ranks *cli_ranks(void);
/* Loads MPI, without starting it, and gives its name; or fails with the reason. */
motes_status cli_mpi_name(const char **name);
/* Ranks on one machine take its CUDA devices in turn. */
uint32_t cli_device_of_rank(void);

#endif
