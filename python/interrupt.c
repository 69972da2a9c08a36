/* Asks Python whether a load should stop. Readers ask far too often to take the GIL each time. */
#include "clock.h"

#include <motes/io.h>

#include <errno.h>

typedef int python_callback(void *user, void *input, void *output);

static _Thread_local struct listener {
    python_callback *fails;
    int64_t asked_at;
    int answer;
} listener;

static int is_interrupted(void *user) {
    const int64_t now = tenths_of_a_second();
    /* After a signal has broken a wait, the next one may have no end. */
    if (!listener.answer && (now != listener.asked_at || errno == EINTR)) {
        listener.asked_at = now;
        listener.answer = listener.fails(user, NULL, NULL);
        errno = 0;
    }
    return listener.answer;
}

/* This thread's loads stop once `fails` returns nonzero. NULL ends that. */
MOTES_API motes_status motes_interrupt_loads_if(python_callback *fails) {
    listener = (struct listener){.fails = fails};
    motes_set_interrupt_check(fails ? is_interrupted : NULL, NULL);
    return MOTES_OK;
}
