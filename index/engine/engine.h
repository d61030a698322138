/* What all workspaces share: the workers, the knowledge of ctags, and the way to reach the user. */
#pragma once

#include "index/engine/pool.h"
#include "index/tagseek.h"

struct pool *engine_pool(const struct engine *engine);
/* Its workers get what time the first pool's, and the writer, leave. */
struct pool *engine_spare_pool(const struct engine *engine);
const char *engine_index_folder(const struct engine *engine);
/* NULL if there is none. */
const char *engine_data_folder(const struct engine *engine);
/* Passes `text` on, unless it has been before. */
void engine_notice(struct engine *engine, enum severity severity, const char *text);

/* The catalog of the settings' ctags and languages, which lives as long as the engine. The first call for
 * a program may block for seconds. NULL, with a notice, if it is unusable; that answer is kept unless
 * `retry` is set. */
const struct catalog *engine_catalog(struct engine *engine, const struct index_settings *settings, bool retry,
                                     const atomic_bool *cancel);
/* Counts towards the next engine_trim_copies(). */
void engine_note_copy(struct engine *engine, size_t size);
