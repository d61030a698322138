/* What the engine itself needs of its settings. */
#pragma once

#include "index/tagseek.h"

/* Whether they would lead to the same index. */
bool index_settings_equal(const struct index_settings *a, const struct index_settings *b);
/* Differs between those by which the same file could be read otherwise. */
int64_t index_settings_fingerprint(const struct index_settings *settings);
const char *boosts_name(int index);
/* The boost at `index` for a term that names the kinds in `named`, which may be none. */
double boosts_weigh(const struct boosts *boosts, int index, kind_set named);
/* Differs between settings that choose other files. Never 0. */
int64_t index_settings_scope(const struct index_settings *settings);
