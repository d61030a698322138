/* Analyzes one file: finds its language, file class, symbols, imports and prose. Symbols come from the first
 * analyzer in analyzer.c's table that claims the file. */
#pragma once

#include "index/analyze/imports/imports.h"
#include "index/analyze/lang/file_class.h"
#include "index/analyze/prose/prose.h"
#include "index/analyze/tagging.h"

/* What the analyzers found in the same file, with the same text and macros, before. */
struct known_tags {
    const char *language;
    struct symbols symbols;
    macro_names used_macros;
};

struct analysis_request {
    const char *path;
    const struct buffer *text;     /* decoded */
    const struct catalog *catalog; /* NULL while ctags is missing */
    const struct taggers *taggers; /* the calling thread's */
    double timeout;                /* seconds for a small file; a large one gets more */
    const atomic_bool *cancel;
    const struct prose_settings *prose;
    bool is_member;                       /* the file is in an archive or a binary */
    const struct macro_table *macros;     /* of the workspace's headers; may be NULL */
    const string_list *predefined_macros; /* may be NULL */
    const struct known_tags
        *known; /* if set, no tagger runs, and the analysis takes over the symbols and names */
};

struct analysis {
    char *language; /* NULL if it is not known */
    enum file_class file_class;
    struct symbols symbols;
    struct imports imports;
    struct prose prose;
    macro_names used_macros; /* the names whose definitions in headers the symbols depend on, sorted */
};

/* Fills in `analysis`, which the caller releases even on failure: it then has all but the symbols.
 * ERROR_INVALID means that the text is at fault, as when ctags hangs on it. */
bool analyzer_run(const struct analysis_request *request, struct analysis *analysis, struct error *error);
void analysis_release(struct analysis *analysis);

/* The name of the analyzer that claims a file, such as "ctags". */
const char *analyzer_describe(const struct catalog *catalog, const char *path, const struct buffer *text);

/* A hash that differs when our own code, or the presence of tree-sitter, could give a file other symbols. */
int64_t analyzer_fingerprint(void);
