/* The readers' side of motes_set_interrupt_check(). It is part of libmotes_io, not of libmotes. */
#ifndef MOTES_BASE_INTERRUPT_H
#define MOTES_BASE_INTERRUPT_H

#include <motes/io.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fails if the program wants this thread's load to stop. */
motes_status motes_check_interrupt(void);
/* Whether the program has set a check for this thread. */
bool motes_hears_interrupts(void);

#ifdef __cplusplus
}
#endif
#endif
