/* A workspace's saved searches and their history. The user made these, so they are kept apart from the index,
 * in the data folder, and nothing here ever deletes or replaces their database. */
#pragma once

#include "index/store/db/database.h"
#include "index/tagseek.h"

/* Raise this with any change to the tables, and migrate from each earlier one in saved_open(). */
enum { SAVED_FORMAT = 1 };

/* In a transaction, until saved_close(). Without `create`, NULL and no error if nothing was ever saved. */
struct database *saved_open(const char *folder, enum database_access access, struct error *error);
/* Commits. Harmless with NULL. Any error is ERROR_FAILED, since rebuilding the index would not mend it. */
bool saved_close(struct database *saved, struct error *error);

/* By name, each with its latest total; the strings live in the list's arena. */
void saved_read_searches(struct database *saved, struct saved_searches *searches);
/* Oldest first, from after the change `after`. With a NULL name, those of all searches. */
void saved_read_changes(struct database *saved, const char *name, int64_t after,
                        struct saved_changes *changes);
/* Adds the paths that matched at the latest change, sorted. */
void saved_read_matches(struct database *saved, const char *name, string_list *paths);
int64_t saved_latest_change(struct database *saved);

void saved_insert(struct database *saved, const char *name, const char *query);
/* False if there is none of that name. */
bool saved_delete(struct database *saved, const char *name);
/* Notes a change, if `paths`, which are sorted, are the first results or differ from the last. */
void saved_record(struct database *saved, const char *name, const string_list *paths);
