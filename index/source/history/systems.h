/* The interface of a version control system. To add one, write a file that defines a struct history_system,
 * and give it a row in history.c. A repository's own configuration is untrusted, and must have no say. */
#pragma once

#include "index/source/history/history.h"

/* The checkout that holds the workspace's root. */
struct checkout {
    const struct history_request *request;
    const char *top;    /* the folder with the marker */
    const char *prefix; /* the workspace's root, relative to `top` */
};

struct history_system {
    const char *marker; /* a path, such as ".git", that the top of a checkout has */
    const char *client; /* the program that reading may need */
    /* Adds the files that change when the log does. */
    void (*list_state_files)(const struct checkout *checkout, string_list *files);
    /* Reads the log, as history_read() does. */
    bool (*read)(const struct checkout *checkout, struct error *error);
};

extern const struct history_system git_history, mercurial_history, subversion_history, cvs_history;

enum { CLIENT_TIMEOUT_MILLISECONDS = 120000 };

/* Passes a commit to the request's `take`, with its texts repaired and cut. Fails with ERROR_CANCELLED if
 * `take` stops the reading. */
bool checkout_emit_commit(const struct checkout *checkout, struct commit commit, const struct buffer *paths,
                          struct error *error);
/* If `path` is below the folder `prefix`, appends the rest of it and a NUL to `paths`. */
void paths_add_below(struct buffer *paths, const char *prefix, const char *path);
/* Emits the commits in what `svn log --xml` or `hg log -T xml` printed. `prefix` is the workspace's root as
 * the log's paths have it. */
bool xml_log_read(const struct checkout *checkout, const struct buffer *log, const char *prefix,
                  struct error *error);
/* Parses "2001-02-03 04:05:06" or ISO 8601, with or without a zone, to seconds since the epoch; 0 if the text
 * is neither. */
int64_t log_time(const char *text);
