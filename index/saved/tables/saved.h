/* A workspace's saved searches and their history. The user made these, so they are kept apart from the index,
 * in the data folder, and nothing here ever deletes or replaces their database. */
#pragma once

#include "index/store/db/database.h"
#include "index/tagseek.h"

/* Raise this with any change to the tables, and migrate from each earlier one in saved_open(). */
enum { SAVED_FORMAT = 1 };

/* Opens the saved searches in `folder`, in a transaction that lasts until saved_close(). Returns NULL on
 * failure. Unless `access` is DATABASE_CREATE, also returns NULL, with ERROR_NONE, if nothing was ever
 * saved. */
struct database *saved_open(const char *folder, enum database_access access, struct error *error);
/* Commits and closes; accepts NULL. Any error is ERROR_FAILED, since rebuilding the index would not repair
 * it. */
bool saved_close(struct database *saved, struct error *error);

/* Appends the searches by name, each with its latest total, or -1. The strings live in the list's arena. */
void saved_read_searches(struct database *saved, struct saved_searches *searches);
/* Appends the changes with ids above `after`, oldest first: those of the search `name`, or with NULL of all
 * searches. */
void saved_read_changes(struct database *saved, const char *name, int64_t after,
                        struct saved_changes *changes);
/* Appends the paths that matched a search at its latest change, sorted. */
void saved_read_matches(struct database *saved, const char *name, string_list *paths);
/* The id of the newest change to any search; 0 if there was none. */
int64_t saved_latest_change(struct database *saved);

/* This function and those below need the database opened for writing. */
void saved_insert(struct database *saved, const char *name, const char *query);
/* Deletes a search with its history. Returns false if there is none of that name. */
bool saved_delete(struct database *saved, const char *name);
/* Records a change if `paths`, which must be sorted, are the search's first results or differ from its
 * last. */
void saved_record(struct database *saved, const char *name, const string_list *paths);
