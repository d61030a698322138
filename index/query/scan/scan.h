/* Finds the lines that match a regex in a set of files, for grep, for /regex/ terms and for references. The
 * prefilter's candidates are verified on all cores, and reported by source and then by path. */
#pragma once

#include "index/query/corpus.h"
#include "index/regex/regex.h"

struct scan {
    struct corpus *corpus;
    const struct regex *regex;
    const uint64_t *files;
    size_t max_lines;       /* matching lines in each file; 0 for all */
    unsigned before, after; /* lines of context */
    /* Called on any thread, some time before `found`. If it is NULL or returns false, `found` gets the file
     * without its lines. */
    bool (*wants_lines)(void *context, size_t source, const char *path);
    /* Called on the calling thread for each file that matches. Returning false ends the scan. */
    bool (*found)(void *context, size_t doc_id, const struct grep_file *file);
    void *context;
    bool code_only;   /* ignore matches in comments and strings */
    bool found_reads; /* `found` uses the sources' databases, so workers must keep off them meanwhile */
    /* A budget; 0 for none. Once the candidates' text adds up to this, the later candidates are left out and
     * the corpus is marked as incomplete. */
    size_t max_bytes;
};

/* Runs a scan, and adds its counts to `plan`. A regex that is too costly marks the corpus as incomplete. */
void scan_run(const struct scan *scan, struct grep_plan *plan);
