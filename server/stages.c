#include "server/stages.h"

/* Symbols take about this share of the time that a new index needs. */
enum { SYMBOLS_PERCENT = 60 };

static const struct {
    const char *name, *description;
} stages[] = {
    [STAGE_IDLE] = {"idle", "ready"},
    [STAGE_WAITING] = {"waiting", "waiting for another tagseek process"},
    [STAGE_SCANNING] = {"scanning", "looking for changes"},
    [STAGE_SYMBOLS] = {"symbols", "symbols"},
    [STAGE_TEXT] = {"text", "text"},
    [STAGE_MERGING] = {"merging", "compacting"},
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
    if (progress->stage == STAGE_SYMBOLS)
        return (int)(share * SYMBOLS_PERCENT);
    if (progress->stage == STAGE_TEXT)
        return SYMBOLS_PERCENT + (int)(share * (100 - SYMBOLS_PERCENT));
    return progress->stage == STAGE_MERGING ? 100 : 0;
}
