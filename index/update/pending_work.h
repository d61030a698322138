/* What a workspace's indexing thread has been asked to do, and has not yet taken up. */
#pragma once

#include "index/base/strings.h"
#include "index/base/table.h"

/* A set of root-relative paths. Zeroed, it is empty. */
struct path_set {
    struct table table; /* each value is its own key */
};

void path_set_add(struct path_set *set, const char *path);
/* The paths that are not below another of the set, sorted. */
string_list path_set_scopes(const struct path_set *set);
void path_set_release(struct path_set *set);

struct pending_work {
    struct path_set touched;
    bool scan_all, rebuild, optimize;
};

void pending_work_touch(struct pending_work *pending_work, const char *path);
/* Moves all of `from` into `orders`. */
void pending_work_absorb(struct pending_work *pending_work, struct pending_work *from);
/* Whether any of them can change which files the index holds. */
bool pending_work_changes_files(const struct pending_work *pending_work);
void pending_work_release(struct pending_work *pending_work);
