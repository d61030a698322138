/* Notices the death of the editor's process, which a stdin that others hold open would not show. */
#pragma once

#include <uv.h>

struct parent;

/* NULL if there is no such process to be seen: an editor outside our container has a number that means
 * nothing here. */
struct parent *parent_watch(uv_loop_t *loop, int process, void (*died)(void *context), void *context);
/* Stops watching, and frees `parent` on the loop's next turn. Harmless with NULL. */
void parent_stop(struct parent *parent);
