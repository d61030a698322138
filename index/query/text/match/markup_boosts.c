#include "index/query/text/match/markup_boosts.h"

#include "index/store/docs/labels.h"

#include <math.h>

struct boosted {
    uint32_t first, end;
    double boost;
};

static void add_boosted(struct markup_boosts *markup_boosts, const struct label *label) {
    if (string_equal(label->name, LABEL_BOOST))
        vector_push(&markup_boosts->stretches,
                    (struct boosted){label->first, label->end, fmax(strtod(label->text, NULL), 0)});
}

double markup_boost_at(struct markup_boosts *markup_boosts, const struct corpus *corpus, size_t doc_id,
                       uint32_t position) {
    if (markup_boosts->cached != doc_id + 1) {
        const struct corpus_part *part = corpus_part_of(corpus, doc_id);
        struct database *database = part->view->snapshot.database;
        const struct prose *unsaved =
            doc_id >= part->first + part->count
                ? &part->view->unsaved_buffers.items[doc_id - part->first - part->count]->analysis.prose
                : NULL;
        markup_boosts->cached = doc_id + 1;
        markup_boosts->stretches.count = 0;
        for (size_t i = 0; unsaved && i < unsaved->labels.count; i++)
            add_boosted(markup_boosts, &unsaved->labels.items[i]);
        sqlite3_stmt *rows =
            unsaved ? NULL : labels_of(database, LABEL_BOOST, corpus_file(corpus, doc_id)->id);
        struct label label;
        while (rows && labels_next(database, rows, &(int64_t){0}, &label))
            add_boosted(markup_boosts, &label);
    }
    for (size_t i = 0; i < markup_boosts->stretches.count; i++)
        if (position >= markup_boosts->stretches.items[i].first &&
            position < markup_boosts->stretches.items[i].end)
            return markup_boosts->stretches.items[i].boost;
    return 1;
}

void markup_boosts_release(struct markup_boosts *markup_boosts) {
    vector_release(&markup_boosts->stretches);
}
