/* Pending work: what a workspace's indexing thread has been asked to do, and has not yet taken up. Nothing
 * here locks; the owner of a struct guards it. */
#pragma once

#include "index/base/strings.h"
#include "index/base/table.h"

/* A set of root-relative paths. Zeroed, it is empty. */
struct path_set {
    struct table table; /* each value is its own key */
};

/* Adds a copy of `path`. */
void path_set_add(struct path_set *set, const char *path);
/* The paths that are not below another path of the set, sorted. The caller releases the list. */
string_list path_set_scopes(const struct path_set *set);
void path_set_release(struct path_set *set);

/* Zeroed, it asks for nothing. */
struct pending_work {
    struct path_set touched;
    bool scan_all, rebuild, optimize;
};

/* Adds a changed path. The path "", or too many paths, ask for a scan of the whole tree instead. */
void pending_work_touch(struct pending_work *pending_work, const char *path);
/* Moves everything in `from` into `pending_work`, and leaves `from` empty. */
void pending_work_absorb(struct pending_work *pending_work, struct pending_work *from);
/* Whether any of the work can change which files the index holds. */
bool pending_work_changes_files(const struct pending_work *pending_work);
void pending_work_release(struct pending_work *pending_work);
