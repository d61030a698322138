/* A command's side of vouching; see vouch.h. These functions need no engine, and block for a bounded time. A
 * root is absolute and has no symbolic links. Sockets that dead vouchers have left are deleted on the way. */
#pragma once

#include "index/base/buffer.h"
#include "server/watch/vouch.h"

/* A process that was asked, and what came of it. */
struct voucher {
    enum vouch_outcome outcome; /* the other fields are zero with VOUCH_NOBODY */
    char command[8];            /* "serve", "watch" or "mcp" */
    pid_t process;
};

/* Asks the root's vouchers in turn, until one vouches. Then the index, as `settings` define it, has every
 * write that finished before this call. */
struct voucher vouch_sync(const char *index_folder, const char *root, const struct index_settings *settings);

/* Tells who would vouch, without waiting for indexing. */
struct voucher vouch_probe(const char *index_folder, const char *root, const struct index_settings *settings);

/* Has a voucher sync, whatever its settings are, and run workspace_prefilter() on `question`. With VOUCHED,
 * the answer is appended to `answer`. A voucher with much to index says VOUCH_BUSY at once, or after
 * VOUCH_PREFILTER_MILLISECONDS. */
enum vouch_outcome vouch_prefilter(const char *index_folder, const char *root, const struct buffer *question,
                                   struct buffer *answer);

/* Only deletes the sockets that the root's dead vouchers have left. It does not wait. */
void vouch_sweep(const char *index_folder, const char *root);

/* Connects to the root's `tagseek watch`, of any version, and sets `*process`. Returns the connection for the
 * caller to close, or -1 if none is running. */
int vouch_find_watch(const char *index_folder, const char *root, pid_t *process);
