/* Comparing and hashing index settings, and looking up boosts. tagseek.h declares the types. These are pure
 * functions, for any thread. */
#pragma once

#include "index/tagseek.h"

/* Whether two settings would lead to the same index. */
bool index_settings_equal(const struct index_settings *a, const struct index_settings *b);
/* A hash of the settings that affect how a file is read and analyzed. */
int64_t index_settings_fingerprint(const struct index_settings *settings);
/* The name of a boost, such as "class" or "fileName": the inverse of boosts_find(). */
const char *boosts_name(int index);
/* The boost at `index` for a term that names the kinds in `named`, which may be none. */
double boosts_weigh(const struct boosts *boosts, int index, kind_set named);
/* As boosts_weigh(), for symbol search, which has defaults of its own. */
double boosts_weigh_symbol(const struct boosts *boosts, enum kind kind, kind_set named);
/* A hash of the settings that choose which files are indexed. Never 0. */
int64_t index_settings_scope(const struct index_settings *settings);
