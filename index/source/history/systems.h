/* The systems of version control. Another one is a file that defines a struct history_system, and a row in
 * history.c. A repository's own configuration is untrusted, and must have no say. */
#pragma once

#include "index/source/history/history.h"

/* One checkout. */
struct checkout {
    const struct history_request *request;
    const char *top;    /* the folder with the marker */
    const char *prefix; /* the root, below that */
};

struct history_system {
    const char *marker;
    /* Adds the files that change when the log does. */
    void (*list_state_files)(const struct checkout *checkout, string_list *files);
    bool (*read)(const struct checkout *checkout, struct error *error);
};

extern const struct history_system git_history, mercurial_history, subversion_history, cvs_history;

enum { CLIENT_TIMEOUT_MILLISECONDS = 120000 };

/* Passes a commit on, with its texts repaired and cut. ERROR_CANCELLED if that is enough. */
bool checkout_emit_commit(const struct checkout *checkout, struct commit commit, const struct buffer *paths,
                          struct error *error);
/* Adds what follows `prefix` in a path, if it is below that. */
void paths_add_below(struct buffer *paths, const char *prefix, const char *path);
/* Reads what `svn log --xml` and `hg log -T xml` print. */
bool xml_log_read(const struct checkout *checkout, const struct buffer *log, const char *prefix,
                  struct error *error);
/* Of "2001-02-03 04:05:06" or ISO 8601, with or without a zone; 0 if it is neither. */
int64_t log_time(const char *text);
