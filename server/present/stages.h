/* Indexing progress in words and as a percentage, for the editor and for the terminal alike. */
#pragma once

#include "index/tagseek.h"

/* The stage's name in one word, for programs. */
const char *stage_name(enum stage stage);
/* A description of the progress for people. The caller frees it. */
char *stage_describe(const struct progress *progress);
int stage_percentage(const struct progress *progress);
