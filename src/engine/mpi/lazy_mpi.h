/* <mpi.h>, for code that must also start where MPI is not installed.
 *
 * With MOTES_MPI_LIBRARY defined, a file links no MPI: each name below is looked up when it is
 * first used, so that library must have been loaded, with RTLD_GLOBAL. Only one thread may call.
 * A name that is missing here shows as an undefined symbol when linking. */
#ifndef MOTES_ENGINE_MPI_LAZY_MPI_H
#define MOTES_ENGINE_MPI_LAZY_MPI_H

#include <mpi.h>

#ifdef MOTES_MPI_LIBRARY
#include <dlfcn.h>

#define MOTES_LOOK_UP(name)                                                                        \
    ({                                                                                             \
        static __typeof__(name) *found;                                                            \
        if (!found) found = dlsym(RTLD_DEFAULT, #name);                                            \
        found;                                                                                     \
    })

#define MPI_Abort MOTES_LOOK_UP(MPI_Abort)
#define MPI_Allgather MOTES_LOOK_UP(MPI_Allgather)
#define MPI_Allreduce MOTES_LOOK_UP(MPI_Allreduce)
#define MPI_Bcast MOTES_LOOK_UP(MPI_Bcast)
#define MPI_Comm_dup MOTES_LOOK_UP(MPI_Comm_dup)
#define MPI_Comm_free MOTES_LOOK_UP(MPI_Comm_free)
#define MPI_Comm_rank MOTES_LOOK_UP(MPI_Comm_rank)
#define MPI_Comm_set_errhandler MOTES_LOOK_UP(MPI_Comm_set_errhandler)
#define MPI_Comm_size MOTES_LOOK_UP(MPI_Comm_size)
#define MPI_Comm_test_inter MOTES_LOOK_UP(MPI_Comm_test_inter)
#define MPI_Error_string MOTES_LOOK_UP(MPI_Error_string)
#define MPI_Finalize MOTES_LOOK_UP(MPI_Finalize)
#define MPI_Finalized MOTES_LOOK_UP(MPI_Finalized)
#define MPI_Init_thread MOTES_LOOK_UP(MPI_Init_thread)
#define MPI_Initialized MOTES_LOOK_UP(MPI_Initialized)
#define MPI_Sendrecv MOTES_LOOK_UP(MPI_Sendrecv)
#ifndef MPI_Comm_f2c /* A cast, in MPICH. */
#define MPI_Comm_f2c MOTES_LOOK_UP(MPI_Comm_f2c)
#endif

/* MPICH's handles, such as MPI_BYTE, are numbers. Open MPI's are addresses in the library. */
#ifdef OMPI_PREDEFINED_GLOBAL
#undef OMPI_PREDEFINED_GLOBAL
#define OMPI_PREDEFINED_GLOBAL(type, global) ((type)MOTES_LOOK_UP(global))
#endif
#endif

#endif
