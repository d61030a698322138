#include "index/query/lines/line_reader.h"

#include "index/base/top_k.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"

#include <ctype.h>

/* The budgets, in bytes of the lines that are scored: for passages, and for files without terms. */
enum { MAX_SCORED_BYTES = 72 << 10, MAX_UNINDEXED_SCORED_BYTES = 384 << 10 };
enum { MAX_UNINDEXED_BYTES = 4 << 20, MAX_UNINDEXED_FILES = 256, MAX_PAGES_IN_RANGE = 4 };
/* While less than this has been scored, a line needs any of the terms, not the rarest of its passage. */
enum { THOROUGH_BYTES = 4 << 10 };
/* The part of a huge line that is scored. */
enum { MAX_LINE_BYTES = 64 << 10 };

void line_reader_init(struct line_reader *reader, struct line_context *context, const struct regex *regex) {
    *reader = (struct line_reader){
        .context = context, .regex = regex ? regex_share(regex) : NULL, .scorer.query = &context->query};
}

static int compare_offsets(const void *a, const void *b) {
    return ORDER(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* Lists the start of the line that holds `offset`, and returns the end of that line. */
static size_t add_line_at(struct line_reader *reader, const struct buffer *text, size_t offset) {
    const char *before = memrchr(text->data, '\n', offset);
    vector_push(&reader->starts, before ? (uint32_t)(before + 1 - text->data) : 0);
    return (size_t)(strchrnul(text->data + offset, '\n') - text->data);
}

/* Whether the bytes from `start` to `end` could be a token or, with `is_prefix`, the start of one. */
static bool may_be_token(const char *text, size_t start, size_t end, bool is_prefix) {
    bool after_escape = start > 1 && text[start - 2] == '\\';
    return (!start || after_escape || !islower((unsigned char)text[start - 1]) ||
            !islower((unsigned char)text[start])) &&
           (is_prefix || !islower((unsigned char)text[end]));
}

/* Copies a text in lower case. Returns whether it is all ASCII. */
static bool copy_lower(struct buffer *lower, const struct buffer *text) {
    const uint64_t ones = 0x0101010101010101;
    uint64_t bytes, all = 0;
    buffer_resize(lower, 0);
    buffer_append(lower, text->data, text->length);
    memset(buffer_reserve(lower, sizeof bytes), 0, sizeof bytes);
    for (size_t at = 0; at < text->length; at += sizeof bytes) {
        memcpy(&bytes, lower->data + at, sizeof bytes);
        all |= bytes;
        /* In each ASCII byte, the sums carry into the top bit from 'A' on, and after 'Z'. */
        uint64_t low = bytes & 0x7f * ones,
                 upper = (low + (0x80 - 'A') * ones) & ~(low + (0x7f - 'Z') * ones) & ~bytes;
        bytes |= (upper & 0x80 * ones) >> 2;
        memcpy(lower->data + at, &bytes, sizeof bytes);
    }
    return !(all & 0x80 * ones);
}

/* Lists the lines that may have one of the terms. Looking for their bytes is far cheaper than tokenizing. */
static void find_anchored_lines(struct line_reader *reader, const struct buffer *text, term_set anchors) {
    const struct line_query *query = &reader->context->query;
    /* A character outside ASCII may fold to anything. */
    if (!copy_lower(&reader->lower, text))
        for (size_t at = 0; (at += utf8_ascii_prefix(text->data + at, text->length - at)) < text->length;)
            at = MAXIMUM(add_line_at(reader, text, at), at + 1);
    for (; anchors; anchors &= anchors - 1) {
        unsigned term = term_set_first(anchors);
        const char *word = query->terms[term].folded, *lower = reader->lower.data;
        size_t length = strlen(word);
        for (const char *found = lower; (found = strstr(found, word));) {
            size_t at = (size_t)(found - lower);
            found = may_be_token(text->data, at, at + length, query->unfinished >> term & 1)
                        ? lower + add_line_at(reader, text, at)
                        : found + 1;
        }
    }
    vector_sort_unique(&reader->starts, compare_offsets);
}

static void find_matching_lines(struct line_reader *reader, const struct buffer *text) {
    struct regex_match match;
    enum regex_outcome outcome = REGEX_NOT_FOUND;
    for (size_t from = 0;
         from < text->length &&
         (outcome = regex_find(reader->regex, text->data, text->length, from, &match)) == REGEX_FOUND;)
        from = add_line_at(reader, text, match.start) + 1;
    reader->context->corpus.complete &= outcome != REGEX_TOO_COSTLY;
}

/* Scores the line at `start`. With a regex, a match has to be on that very line. */
static bool score_line(struct line_reader *reader, const struct buffer *text, size_t start,
                       struct line_match *match) {
    size_t end = (size_t)(strchrnul(text->data + start, '\n') - text->data);
    if (end - start > MAX_LINE_BYTES) {
        end = utf8_floor(text->data, start + MAX_LINE_BYTES);
        reader->context->corpus.complete = false;
    }
    if (!line_scorer_score(&reader->scorer, start, end, match))
        return false;
    if (!reader->regex || match->highlight_count)
        return !reader->regex || match->line_start == start;
    struct regex_match found;
    if (regex_find(reader->regex, text->data, end, start, &found) != REGEX_FOUND)
        return false;
    match->highlights[match->highlight_count++] =
        (struct byte_range){(uint32_t)found.start, (uint32_t)found.end};
    match->context = line_scorer_context_at(&reader->scorer, found.start);
    return true;
}

static int compare_weights(const void *left, const void *right) {
    const struct scored_line *a = left, *b = right;
    int order = ORDER(b->match.weight * b->match.share, a->match.weight * a->match.share);
    return order ? order : ORDER(a->match.highlights->start, b->match.highlights->start);
}

/* Scores the lines of a range that have one of `anchors`, until the scorer has seen `max_bytes` in all. */
static void score_range(struct line_reader *reader, struct page_range *range, term_set anchors,
                        size_t max_bytes) {
    struct line_context *context = reader->context;
    const struct buffer *text = &range->text;
    anchors &= ~range->anchors;
    range->anchors |= reader->regex ? UINT64_MAX : anchors;
    if (!anchors || !text->length)
        return;
    reader->starts.count = 0;
    if (reader->regex)
        find_matching_lines(reader, text);
    else
        find_anchored_lines(reader, text, anchors);
    line_scorer_start(&reader->scorer, text, corpus_file(&context->corpus, range->doc_id),
                      range->start.carry);
    struct top_k best = top_k_create(context->limit, sizeof(struct scored_line), compare_weights);
    struct scored_line line = {.pages = range};
    uint32_t number = range->start.line;
    for (size_t i = 0, counted = 0; i < reader->starts.count; i++) {
        if (reader->scorer.bytes_scored >= max_bytes || cancel_requested(context->corpus.cancel)) {
            context->corpus.complete = false;
            break;
        }
        size_t start = reader->starts.items[i];
        if (!score_line(reader, text, start, &line.match))
            continue;
        number += (uint32_t)count_line_ends(text->data + counted, start - counted);
        counted = start;
        size_t shown = line.match.line_start;
        line.number = shown < start ? number - (uint32_t)count_line_ends(text->data + shown, start - shown)
                                    : number + (uint32_t)count_line_ends(text->data + start, shown - start);
        top_k_offer(&best, &line);
    }
    for (size_t i = 0; i < best.count; i++)
        vector_push(&reader->lines, ((const struct scored_line *)best.items)[i]);
    top_k_release(&best);
}

static struct page_range *add_range(struct line_reader *reader, size_t doc_id, size_t first, size_t end) {
    struct page_range *range = memory_allocate(1, sizeof *range);
    *range = (struct page_range){doc_id, first, end,
                                 .share = line_context_class_share(reader->context, doc_id) *
                                          line_context_bonus_share(reader->context, doc_id)};
    vector_push(&reader->ranges, range);
    return range;
}

static struct page_range *load_whole(struct line_reader *reader, size_t doc_id) {
    struct corpus *corpus = &reader->context->corpus;
    for (size_t i = 0; i < reader->ranges.count; i++)
        if (reader->ranges.items[i]->doc_id == doc_id && reader->ranges.items[i]->end == PAGE_LIMIT)
            return reader->ranges.items[i];
    struct page_range *range = add_range(reader, doc_id, 0, PAGE_LIMIT);
    const struct doc_info *file = corpus_file(corpus, doc_id);
    if (file->prose && prose_replaces_lines(file->language)) {
        range->prose = corpus_read_prose(corpus, doc_id, &range->stored_prose);
        buffer_append(&range->text, buffer_text(&range->prose->text), range->prose->text.length);
    } else {
        corpus_read(corpus, doc_id, &range->text, NULL);
    }
    return range;
}

/* What a place in a file is counted in. */
enum unit { UNIT_POSITION, UNIT_BYTE, UNIT_LINE };

static size_t page_of(const page_marks *marks, enum unit unit, uint32_t place) {
    size_t after;
    SEEK_FIRST(after, marks->count,
               (unit == UNIT_POSITION ? marks->items[after].position
                : unit == UNIT_BYTE   ? marks->items[after].offset
                                      : marks->items[after].line) > place);
    return after ? after - 1 : 0;
}

/* The line of a document's file that has the word at a token position of its prose. */
static uint32_t line_of_prose(struct database *database, int64_t file, uint32_t position) {
    chunk_list chunks = chunks_load(database, file, 0, PAGE_LIMIT, false);
    size_t after;
    SEEK_FIRST(after, chunks.count, chunks.items[after].first > position);
    struct prose prose = {0};
    struct span span = {0};
    if (after)
        chunks_read(database, file, (int64_t)after - 1, (int64_t)after, &prose);
    struct prose_reader words;
    for (prose_reader_init(&words, &prose); prose.text.length && prose_reader_next(&words);) {
        if (prose.position + words.word.position + words.word.part_count > position) {
            prose_locate(&prose, words.word.start, words.word.end, &span);
            break;
        }
    }
    prose_release(&prose);
    chunks_release(&chunks);
    return span.line;
}

/* Returns the pages that hold a passage, which may have been loaded before. */
static struct page_range *load_passage(struct line_reader *reader, const struct passage *passage) {
    const struct corpus *corpus = &reader->context->corpus;
    const struct doc_info *file = corpus_file(corpus, passage->doc_id);
    if (file->prose && prose_replaces_lines(file->language))
        return load_whole(reader, passage->doc_id);
    struct database *database = corpus_part_of(corpus, passage->doc_id)->view->snapshot.database;
    page_marks marks = terms_load_marks(database, file->id);
    enum unit unit = reader->regex ? UNIT_BYTE : UNIT_POSITION;
    size_t first = page_of(&marks, unit, passage->first), last = page_of(&marks, unit, passage->last);
    if (file->prose && !reader->regex && marks.count > 1) {
        uint32_t line = line_of_prose(database, file->id, passage->first);
        first = line ? page_of(&marks, UNIT_LINE, line - 1) : 0;
        last = page_of(&marks, UNIT_LINE, line + 1);
    }
    size_t end = MINIMUM(last + 1, first + MAX_PAGES_IN_RANGE);
    struct page_range *range = NULL;
    for (size_t i = 0; i < reader->ranges.count && !range; i++) {
        struct page_range *loaded = reader->ranges.items[i];
        if (loaded->doc_id == passage->doc_id && loaded->first <= first && end <= loaded->end)
            range = loaded;
    }
    if (!range) {
        range = add_range(reader, passage->doc_id, first, end);
        range->start = marks.items[first];
        pages_read(database, file->id, (int64_t)first, (int64_t)end, &range->text, NULL);
    }
    vector_release(&marks);
    return range;
}

void line_reader_read_passages(struct line_reader *reader, const passage_list *passages) {
    struct line_context *context = reader->context;
    size_t began = reader->scorer.bytes_scored, budget = MAX_SCORED_BYTES * context->effort;
    for (size_t i = 0; i < passages->count && !cancel_requested(context->corpus.cancel); i++) {
        if (reader->scorer.bytes_scored >= began + budget) {
            context->corpus.complete = false;
            return;
        }
        struct page_range *range = load_passage(reader, &passages->items[i]);
        bool is_thorough =
            reader->scorer.bytes_scored - began + range->text.length < THOROUGH_BYTES * context->effort;
        term_set anchors = reader->regex ? UINT64_MAX
                           : is_thorough ? context->query.all
                                         : passages->items[i].anchors;
        score_range(reader, range, anchors, began + budget);
    }
}

/* The terms of which a line of a large text needs one: the rarest that the text has, up to half of the weight
 * of all that it has. */
static term_set choose_anchors(struct line_reader *reader, const struct buffer *text) {
    const struct line_query *query = &reader->context->query;
    if (reader->regex || text->length < THOROUGH_BYTES * reader->context->effort)
        return reader->regex ? UINT64_MAX : query->all;
    copy_lower(&reader->lower, text);
    term_set present = 0, anchors = 0;
    for (size_t i = 0; i < query->term_count; i++)
        if (strstr(reader->lower.data, query->terms[i].folded))
            present |= TERM_BIT(i);
    while (present && line_query_weigh(query, anchors) <= line_query_weigh(query, present)) {
        anchors |= TERM_BIT(line_query_rarest(query, present));
        present &= ~anchors;
    }
    return anchors ? anchors : query->all;
}

/* The state of line_reader_read_unindexed(). */
struct unindexed_budget {
    size_t files, bytes, max_scored;
};

static void read_whole(struct line_reader *reader, size_t doc_id, struct unindexed_budget *budget) {
    struct corpus *corpus = &reader->context->corpus;
    size_t size = (size_t)corpus_file(corpus, doc_id)->size;
    if (!budget->files || size > budget->bytes || reader->scorer.bytes_scored >= budget->max_scored) {
        corpus->complete = false;
        return;
    }
    if (!line_context_accepts(reader->context, doc_id) || cancel_requested(corpus->cancel))
        return;
    budget->files--;
    budget->bytes -= size;
    struct page_range *range = load_whole(reader, doc_id);
    score_range(reader, range, choose_anchors(reader, &range->text), budget->max_scored);
}

void line_reader_read_unindexed(struct line_reader *reader) {
    const struct corpus *corpus = &reader->context->corpus;
    size_t effort = reader->context->effort;
    struct unindexed_budget budget = {MAX_UNINDEXED_FILES, MAX_UNINDEXED_BYTES * effort,
                                      reader->scorer.bytes_scored + MAX_UNINDEXED_SCORED_BYTES * effort};
    for (size_t i = 0; i < corpus->unindexed.count; i++)
        read_whole(reader, corpus->unindexed.items[i].doc_id, &budget);
    for (size_t i = 0; i < corpus->parts.count; i++) {
        const struct corpus_part *part = &corpus->parts.items[i];
        for (size_t j = 0; part->count && j < part->doc_table->without_terms.count; j++)
            read_whole(reader, part->first + part->doc_table->without_terms.items[j], &budget);
    }
}

void line_reader_release(struct line_reader *reader) {
    for (size_t i = 0; i < reader->ranges.count; i++) {
        buffer_release(&reader->ranges.items[i]->text);
        prose_release(&reader->ranges.items[i]->stored_prose);
        free(reader->ranges.items[i]);
    }
    vector_release(&reader->ranges);
    vector_release(&reader->lines);
    vector_release(&reader->starts);
    buffer_release(&reader->lower);
    line_scorer_release(&reader->scorer);
    regex_destroy(reader->regex);
}
