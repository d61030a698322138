/* Parses and evaluates one list of gitignore patterns. A list is immutable, and NULL is the empty list. */
#pragma once

#include "index/base/arena.h"
#include "index/source/glob.h"

#include <stdbool.h>

struct rules;

enum verdict { VERDICT_NONE, VERDICT_IGNORE, VERDICT_KEEP };

/* Adds the pattern on `line` to `rules`, which may be NULL, and returns the longer list. Blank lines
 * and comments add nothing. The list lives in `arena`. */
const struct rules *rules_add(const struct rules *rules, const char *line, size_t length,
                              struct arena *arena);
/* As rules_add(), in ripgrep's dialect: a rule is added for each expansion of braces such as *.{c,h}. */
const struct rules *rules_add_glob(const struct rules *rules, const char *glob, enum glob_case letter_case,
                                   struct arena *arena);
/* Makes a list of every line of `text`, in `arena`. */
const struct rules *rules_parse(const char *text, struct arena *arena);
/* The rule behind rules_judge()'s verdict as it was written, or NULL. `*line` counts from 1, and is 0 for a
 * rule that is not from rules_parse(). */
const char *rules_explain(const struct rules *rules, const char *path, bool is_folder, unsigned *line);
/* What the last matching pattern says of `path`, which is relative to the rules' own folder. */
enum verdict rules_judge(const struct rules *rules, const char *path, bool is_folder);
