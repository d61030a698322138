/* Indexing progress in words and as a percentage, for the editor and for the terminal alike. */
#pragma once

#include "index/tagseek.h"

/* One word, for programs. */
const char *stage_name(enum stage stage);
/* For people. The caller frees it. */
char *stage_describe(const struct progress *progress);
int stage_percentage(const struct progress *progress);
