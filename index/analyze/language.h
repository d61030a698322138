/* Detects which language a file is in, and matches languages against the names that users give. */
#pragma once

#include "index/analyze/ctags/catalog.h"
#include "index/analyze/lang/language_choice.h"
#include "index/base/buffer.h"

/* The strings are borrowed from the arguments that they came from, or are constant. */
struct language {
    const char *name;       /* as ctags spells it; NULL if it is not known */
    const char *ctags_name; /* a file name under which ctags parses the text; NULL if it cannot */
};

/* Detects a language by the file's name or extension, then by a #! line or other first bytes. `catalog` may
 * be NULL. */
struct language language_detect(const struct catalog *catalog, const char *file_name,
                                const struct buffer *text);
/* Takes the language that ctags parsed the file as, where an extension is shared, as .m is by Matlab and
 * Objective-C. `language` must have a `ctags_name`; `parsed_as` may be NULL. */
void language_settle(struct language *language, const char *parsed_as);

/* Whether `wanted` names a file's language: by ctags' name for it, another that people use, or the file's
 * extension. */
bool language_is_called(const char *wanted, const char *language, const char *path);
bool language_is_chosen(const struct language_choice *choice, const char *language, const char *path);
