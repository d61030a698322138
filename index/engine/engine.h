/* The engine's internal interface to what all workspaces share: the worker pools, the ctags catalogs, and
 * notices to the user. Any thread may call these. What they return belongs to the engine. */
#pragma once

#include "index/engine/pool.h"
#include "index/tagseek.h"

struct pool *engine_pool(const struct engine *engine);
/* A second pool, of lower priority: its workers get the CPU time that engine_pool() and the writer leave. */
struct pool *engine_spare_pool(const struct engine *engine);
const char *engine_index_folder(const struct engine *engine);
/* The folder of saved searches; NULL if there is none. */
const char *engine_data_folder(const struct engine *engine);
/* Passes `text` to the engine's observer, unless the same text has been passed before. */
void engine_notice(struct engine *engine, enum severity severity, const char *text);

/* The catalog for the ctags program and the languages in `settings`, which lives as long as the engine. The
 * first call for a program may block for seconds. Returns NULL, with a notice, if ctags is unusable; that
 * answer is cached unless `retry` is set. */
const struct catalog *engine_catalog(struct engine *engine, const struct index_settings *settings, bool retry,
                                     const atomic_bool *cancel);
/* Records that a copy of a member, of `size` bytes, was written, for the next engine_trim_copies(). */
void engine_count_copy(struct engine *engine, size_t size);
