#include "server/present/stages.h"

static const struct {
    const char *name, *description;
    int first_percent, end_percent; /* of the time that a new index takes, roughly */
} stages[] = {
    [STAGE_IDLE] = {"idle", "ready", 0, 0},
    [STAGE_WAITING] = {"waiting", "waiting for another tagseek process", 0, 0},
    [STAGE_FETCHING] = {"fetching", "fetching", 0, 0},
    [STAGE_SCANNING] = {"scanning", "looking for changes", 0, 0},
    [STAGE_SYMBOLS] = {"symbols", "symbols", 0, 37},
    [STAGE_IMPORTS] = {"imports", "imports", 37, 38},
    [STAGE_TEXT] = {"text", "text", 38, 85},
    [STAGE_MERGING] = {"merging", "compacting", 85, 93},
    [STAGE_REGEX] = {"regex", "regex index", 93, 96},
    [STAGE_IMPORTANCE] = {"importance", "counting uses", 96, 99},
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
