#include "base/interrupt.h"

static _Thread_local struct {
    int (*is_interrupted)(void *user);
    void *user;
} check;

void motes_set_interrupt_check(int (*is_interrupted)(void *user), void *user) {
    check.is_interrupted = is_interrupted;
    check.user = user;
}

bool motes_hears_interrupts(void) { return check.is_interrupted != NULL; }

motes_status motes_check_interrupt(void) {
    if (!check.is_interrupted || !check.is_interrupted(check.user)) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "interrupted");
}
