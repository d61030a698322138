/* Finds a regex's lines in a set of files: the prefilter's candidates are verified on all cores, and
 * reported in order of path. */
#pragma once

#include "index/query/corpus.h"
#include "index/regex/regex.h"

struct scan {
    struct corpus *corpus;
    const struct regex *regex;
    const uint64_t *files;
    size_t max_lines;       /* that match, in each file; 0 for all */
    unsigned before, after; /* lines of context */
    /* Called on any thread, some time before `found`. If it says no, that gets no lines. */
    bool (*wants_lines)(void *context, size_t source, const char *path);
    /* Called on the calling thread for each file that matches. False ends the scan. */
    bool (*found)(void *context, size_t number, const struct grep_file *file);
    void *context;
    bool code_only;   /* matches in comments and strings are none */
    bool found_reads; /* `found` uses the sources' databases */
};

/* Adds its figures to `plan`. A regex that is too costly leaves the corpus incomplete. */
void scan_run(const struct scan *scan, struct grep_plan *plan);
