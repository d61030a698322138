/* The catalog: the version, languages and kinds of the installed ctags. Immutable once probed, so any thread
 * may read it. The catalog owns every string that it returns. */
#pragma once

#include "index/base/error.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"

struct catalog;

/* Finds Universal Ctags: `program`, or with NULL, the one in libexec/tagseek that a relocatable archive has,
 * or else one of the usual names on PATH. May take seconds. Returns NULL on failure, with an error that says
 * what to install. `patterns`, which may be NULL, are the user's; see patterns.h. */
struct catalog *catalog_probe(const char *program, const char *patterns, const atomic_bool *cancel,
                              struct error *error);
void catalog_destroy(struct catalog *catalog);

const char *catalog_program(const struct catalog *catalog);
const char *catalog_version(const struct catalog *catalog);
/* Why the program called ctags was passed over for one of another name, or NULL. */
const char *catalog_remark(const struct catalog *catalog);
/* A hash that differs when the same file could get other tags. Never 0. */
int64_t catalog_fingerprint(const struct catalog *catalog);
/* The ctags options that turn on the kinds we want, and define the languages that ctags lacks. */
const string_list *catalog_kind_options(const struct catalog *catalog);

/* The next three return NULL if no language fits. Where several languages claim a file, ctags decides later.
 */

/* The language that claims a file by its name, as Make does Makefile, and not just by its extension. Sets
 * `*by_prefix` if it claims every name that starts so. */
const char *catalog_language_of_name(const struct catalog *catalog, const char *file_name, bool *by_prefix);
/* The language of an extension, such as ".md" or ".MD". Sets `*sample_name` to a file name with the extension
 * as ctags knows it. */
const char *catalog_language_of_extension(const struct catalog *catalog, const char *extension,
                                          const char **sample_name);
/* The language of a #! line's interpreter. */
const char *catalog_language_of_interpreter(const struct catalog *catalog, const char *interpreter);
/* A file name that ctags takes for `language`, or NULL if it has no parser for it. */
const char *catalog_sample_name(const struct catalog *catalog, const char *language);
/* Whether ctags knows a language by nothing but our patterns. */
bool catalog_is_by_patterns(const struct catalog *catalog, const char *language);
