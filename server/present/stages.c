#include "server/present/stages.h"

static const struct {
    const char *name, *description;
    int first_percent, end_percent; /* of the time that a new index takes, roughly */
} stages[] = {
    [STAGE_IDLE] = {"idle", "ready", 0, 0},
    [STAGE_WAITING] = {"waiting", "waiting for another tagseek process", 0, 0},
    [STAGE_FETCHING] = {"fetching", "fetching", 0, 0},
    [STAGE_SCANNING] = {"scanning", "looking for changes", 0, 0},
    [STAGE_SYMBOLS] = {"symbols", "symbols", 0, 49},
    [STAGE_UNPACKING] = {"unpacking", "archives and binaries", 49, 50},
    [STAGE_IMPORTS] = {"imports", "imports", 50, 51},
    [STAGE_TEXT] = {"text", "text", 51, 72},
    [STAGE_MERGING] = {"merging", "compacting", 72, 84},
    [STAGE_REGEX] = {"regex", "regex index", 84, 94},
    [STAGE_IMPORTANCE] = {"importance", "counting uses", 94, 99},
    [STAGE_HISTORY] = {"history", "history", 99, 100},
};

const char *stage_name(enum stage stage) {
    return stages[stage].name;
}

char *stage_describe(const struct progress *progress) {
    const char *description = stages[progress->stage].description;
    return progress->total ? string_format("%s: %zu/%zu files", description, progress->done, progress->total)
                           : string_copy(description);
}

int stage_percentage(const struct progress *progress) {
    double share =
        progress->total ? (double)MINIMUM(progress->done, progress->total) / (double)progress->total : 0;
    int first = stages[progress->stage].first_percent;
    return first + (int)(share * (stages[progress->stage].end_percent - first));
}
