#include "server/lsp/parent.h"

#include "index/base/memory.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CHECK_MILLISECONDS = 2000 };

struct parent {
    /* A process descriptor costs nothing while we are idle. Kernels before 5.3 need the timer. */
    union {
        uv_handle_t handle;
        uv_poll_t poll;
        uv_timer_t timer;
    };
    int process, descriptor;
    void (*died)(void *context);
    void *context;
};

static bool exists(int process) {
    return kill(process, 0) == 0 || errno != ESRCH;
}

static void on_readable(uv_poll_t *poll, int status, int events) {
    (void)status, (void)events;
    struct parent *parent = (struct parent *)poll;
    parent->died(parent->context);
}

static void on_timer(uv_timer_t *timer) {
    struct parent *parent = (struct parent *)timer;
    if (!exists(parent->process))
        parent->died(parent->context);
}

struct parent *parent_watch(uv_loop_t *loop, int process, void (*died)(void *context), void *context) {
    if (process <= 0 || !exists(process))
        return NULL;
    struct parent *parent = memory_allocate(1, sizeof *parent);
    *parent = (struct parent){.process = process,
                              .descriptor = (int)syscall(SYS_pidfd_open, process, 0),
                              .died = died,
                              .context = context};
    if (parent->descriptor >= 0 && uv_poll_init(loop, &parent->poll, parent->descriptor) == 0) {
        uv_poll_start(&parent->poll, UV_READABLE, on_readable);
    } else {
        uv_timer_init(loop, &parent->timer);
        uv_timer_start(&parent->timer, on_timer, CHECK_MILLISECONDS, CHECK_MILLISECONDS);
    }
    return parent;
}

static void on_closed(uv_handle_t *handle) {
    struct parent *parent = (struct parent *)handle;
    if (parent->descriptor >= 0)
        close(parent->descriptor);
    free(parent);
}

void parent_stop(struct parent *parent) {
    if (parent)
        uv_close(&parent->handle, on_closed);
}
