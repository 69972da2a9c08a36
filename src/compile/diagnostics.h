/* What the compilers wrote to the file `log` of a build, told in terms of the user's files. */
#ifndef MOTES_COMPILE_DIAGNOSTICS_H
#define MOTES_COMPILE_DIAGNOSTICS_H

#include "compile/workplace.h"

/* Fails with "MODEL `failure`:" and the log. `exit_status` is as waitpid() gives it. */
motes_status motes_report_failure(const motes_build *build, int exit_status, const char *log,
                                  const char *failure);

void motes_pass_on_warnings(const motes_build *build, const char *log);

/* `log` is that of the pass over motes/detail/vector_check.h. */
void motes_warn_of_scalar_loops(const motes_build *build, const char *log, const char *assembly);

#endif
