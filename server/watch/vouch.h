/* Vouching: a process that watches a workspace tells a command that the index is current, so that the command
 * need not walk the tree. This header has what both sides share.
 *
 * Each such process, a voucher, listens on a Unix socket of its own for each root:
 *
 *   INDEX_FOLDER/sockets/          mode 0700
 *       HASH.COMMAND.UNIQUE        HASH is of the root; COMMAND is serve, watch or mcp
 *       HASH.lock                  held by the root's one `tagseek watch`
 *       HASH.hinted                a command has suggested `tagseek watch`
 *
 * A connection carries one request: a struct vouch_request, the root, and the question. The voucher refuses
 * it at once, or replies VOUCH_PENDING at once and gives the outcome in a second reply. Both sides are on one
 * machine, so numbers are in its byte order. Keep the layouts and the outcomes' numbers: another build has to
 * be able to refuse. */
#pragma once

#include "index/base/error.h"

#include <stdint.h>
#include <sys/types.h>
#include <sys/un.h>

enum vouch_outcome {
    VOUCHED,
    VOUCH_PENDING, /* only on the wire */
    VOUCH_NOBODY,
    VOUCH_NO_ANSWER,
    VOUCH_OTHER_BUILD,
    VOUCH_OTHER_SETTINGS,
    VOUCH_POLLING,
    VOUCH_REMOTE,
    VOUCH_OVERFLOWED,
    VOUCH_BUSY,
    VOUCH_FAILED,
    VOUCH_OUTCOME_COUNT
};

/* VOUCH_PROBE asks whether the voucher would vouch, and does not wait for indexing. */
enum vouch_type { VOUCH_SYNC, VOUCH_PREFILTER, VOUCH_PROBE };

enum {
    /* How long a voucher waits for indexing before it replies VOUCH_BUSY. */
    VOUCH_SYNC_MILLISECONDS = 2000,
    VOUCH_PREFILTER_MILLISECONDS = 50,
    VOUCH_MAX_REQUEST_SIZE = 64 * 1024 * 1024,
};

struct vouch_request {
    uint64_t build;    /* vouch_build() */
    uint64_t settings; /* vouch_settings_digest(); 0 for VOUCH_PREFILTER */
    uint64_t type;
    uint32_t root_length, question_length;
};

struct vouch_reply {
    uint32_t outcome, answer_length; /* the answer follows */
};

/* A few words for the log and for `tagseek status`, such as "has other settings". */
const char *vouch_outcome_text(enum vouch_outcome outcome);

/* A hash of this program's version and build id. */
uint64_t vouch_build(void);
struct index_settings;
/* A hash of all that decides what is indexed: the settings, and the environment variables that lead to ignore
 * rules and saved searches. */
uint64_t vouch_settings_digest(const struct index_settings *settings);

/* The open folder of sockets, and how the names of one root's files in it start. */
struct socket_folder {
    int descriptor;
    char *path;
    char prefix[sizeof "0123456789abcdef."];
};

/* Fails unless the folder is this user's, and closed to all others. Close it even after a failure. */
bool socket_folder_open(struct socket_folder *folder, const char *index_folder, const char *root, bool create,
                        struct error *error);
void socket_folder_close(struct socket_folder *folder);
/* The address of a socket in the folder, however long the folder's path is. Valid while the folder is open.
 */
struct sockaddr_un socket_folder_address(const struct socket_folder *folder, const char *name);

/* Whether this user runs the other end of a connection. Sets `*process` to its id, which is 0 if it is in
 * another PID namespace. */
bool socket_peer_is_own(int connection, pid_t *process);
