#include "index/query/scan/scan.h"

#include "index/base/os/parallel.h"
#include "index/query/scan/candidates.h"
#include "index/store/docs/pages.h"

/* A scan is given up after the regex has run into its match limit on this many texts. */
enum { MAX_FAILURES = 16 };

/* The matches in one file. The lines' `text` and `spans` pointers are set only by report(), since the arrays
 * move as they grow. */
struct outcome {
    bool matched, damaged;
    size_t matching_lines;
    VECTOR(struct grep_line) lines;
    VECTOR(struct grep_span) spans;
    struct buffer text;
};

struct worker {
    struct regex *regex;
    const struct syntax *syntax; /* of the current file; NULL unless only code counts */
    struct buffer text;
    struct regex_reader blocks;
    struct outcome outcome; /* scratch space, which keeps its memory from file to file */
};

struct scanner {
    const struct scan *scan;
    struct candidates candidates;
    struct outcome **outcomes; /* one for each candidate; NULL if it neither matched nor was damaged */
    struct worker workers[PARALLEL_MAX_WORKERS];
    pthread_mutex_t database_mutex;
    atomic_uint failures;
    atomic_bool ended;
};

/* Goes forwards through a text, a line at a time. */
struct reader {
    const struct buffer *text;
    uint32_t offset; /* of the text in its file, in bytes */
    size_t start;    /* the offset in the text of the first line that has not been passed */
    uint32_t line;
    struct carry carry;
    const struct syntax *syntax; /* NULL unless only code counts */
    struct lexer *lexer;
};

static enum regex_outcome find(struct regex *regex, const struct reader *reader, size_t from,
                               struct regex_match *match) {
    const char *text = buffer_text(reader->text);
    enum regex_outcome found;
    while ((found = regex_find(regex, text, reader->text->length, from, match)) == REGEX_FOUND &&
           reader->lexer && !lexer_is_code_at(reader->lexer, match->start))
        from = regex_resume_at(text, reader->text->length, match);
    return found;
}

static size_t line_end(const struct reader *reader) {
    return (size_t)(strchrnul(reader->text->data + reader->start, '\n') - reader->text->data);
}

static void take_line(struct outcome *outcome, struct reader *reader, size_t span_count) {
    size_t end = line_end(reader);
    vector_push(&outcome->lines, (struct grep_line){.number = reader->line++,
                                                    .offset = reader->offset + (uint32_t)reader->start,
                                                    .length = end - reader->start,
                                                    .span_count = span_count});
    buffer_append(&outcome->text, reader->text->data + reader->start, end - reader->start);
    reader->start = end + 1;
}

/* Moves to the line that holds `offset`. Of the lines in between, takes the first `after` and the last
 * `before` as context. */
static void skip_to(struct outcome *outcome, struct reader *reader, size_t offset, unsigned after,
                    unsigned before) {
    const char *text = reader->text->data;
    for (; after && reader->start < reader->text->length && line_end(reader) < offset; after--)
        take_line(outcome, reader, 0);

    size_t start = offset;
    for (unsigned lines = 0; start > reader->start && lines <= before; lines++) {
        const char *previous = memrchr(text + reader->start, '\n', start - reader->start - (lines > 0));
        start = previous ? (size_t)(previous + 1 - text) : reader->start;
    }
    reader->line += (uint32_t)count_line_ends(text + reader->start, start - reader->start);
    reader->start = start;
    while (before && line_end(reader) < offset)
        take_line(outcome, reader, 0);
}

static bool is_full(const struct scan *scan, const struct outcome *outcome, bool wants_lines) {
    return wants_lines ? scan->max_lines && outcome->matching_lines >= scan->max_lines : outcome->matched;
}

/* Takes the reader's line and the matches on it, starting with `match`. Leaves `match` at the first match
 * after the line. */
static enum regex_outcome take_matches(struct outcome *outcome, struct reader *reader, struct regex *regex,
                                       enum regex_outcome found, struct regex_match *match) {
    const char *text = buffer_text(reader->text);
    size_t length = reader->text->length, end = line_end(reader), first_span = outcome->spans.count;
    /* As in ripgrep, an empty match straight after another match does not count. */
    for (size_t previous_end = SIZE_MAX; found == REGEX_FOUND && match->start <= end;) {
        if (match->end != previous_end)
            vector_push(&outcome->spans, (struct grep_span){(uint32_t)(match->start - reader->start),
                                                            (uint32_t)(match->end - reader->start)});
        previous_end = match->end;
        found = find(regex, reader, regex_resume_at(text, length, match), match);
    }
    take_line(outcome, reader, outcome->spans.count - first_span);
    return found;
}

static void search(struct scanner *scanner, struct regex *regex, struct reader reader, bool wants_lines,
                   struct outcome *outcome) {
    const struct scan *scan = scanner->scan;
    struct lexer lexer;
    if (reader.syntax) {
        lexer_init(&lexer, reader.syntax, buffer_text(reader.text), reader.text->length);
        lexer_resume(&lexer, reader.carry);
        reader.lexer = &lexer;
    }
    struct regex_match match;
    regex_cancel_on(regex, scan->corpus->cancel, buffer_text(reader.text), reader.text->length);
    enum regex_outcome found = find(regex, &reader, 0, &match);
    outcome->matched |= found == REGEX_FOUND;
    while (found == REGEX_FOUND && !is_full(scan, outcome, wants_lines) &&
           !cancel_requested(scan->corpus->cancel)) {
        skip_to(outcome, &reader, match.start, outcome->matching_lines ? scan->after : 0, scan->before);
        found = take_matches(outcome, &reader, regex, found, &match);
        outcome->matching_lines++;
    }
    /* A match in the context after the last counted line is still shown as a match. */
    for (unsigned left = outcome->matching_lines ? scan->after : 0;
         left && reader.start < reader.text->length; left--)
        found = take_matches(outcome, &reader, regex, found, &match);
    scanner->failures += found == REGEX_TOO_COSTLY;
}

static bool has_ended(struct scanner *scanner) {
    return scanner->ended || scanner->failures >= MAX_FAILURES ||
           cancel_requested(scanner->scan->corpus->cancel);
}

static void search_blocks(struct scanner *scanner, struct worker *worker, const struct candidate *candidate,
                          bool wants_lines, struct outcome *outcome) {
    for (uint32_t block = candidate->file->first_block;
         block < candidate->file->end_block && !is_full(scanner->scan, outcome, wants_lines) &&
         !has_ended(scanner);
         block++) {
        if (!candidate_has_block(candidate, block))
            continue;
        const struct regex_block *place = &candidate->segment->blocks[block];
        outcome->damaged |= !regex_segment_read(candidate->segment, block, &worker->blocks);
        search(scanner, worker->regex,
               (struct reader){&worker->blocks.text, place->offset, 0, place->line, place->carry,
                               worker->syntax, NULL},
               wants_lines, outcome);
    }
}

/* Searches a file's whole text. The database serves one thread at a time, so pages are decompressed outside
 * its lock. */
static void search_whole(struct scanner *scanner, struct worker *worker, const struct candidate *candidate,
                         bool wants_lines, struct outcome *outcome) {
    const struct corpus *corpus = scanner->scan->corpus;
    int64_t id = corpus_file(corpus, candidate->doc_id)->id;
    buffer_resize(&worker->text, 0);
    if (id) {
        pthread_mutex_lock(&scanner->database_mutex);
        page_list pages = pages_load(corpus_part_of(corpus, candidate->doc_id)->view->snapshot.database, id,
                                     0, PAGE_LIMIT, PAGE_TEXT);
        pthread_mutex_unlock(&scanner->database_mutex);
        outcome->damaged |= !pages_unpack(&pages, &worker->text, NULL);
        pages_release(&pages);
    } else {
        corpus_read(corpus, candidate->doc_id, &worker->text, NULL);
    }
    search(scanner, worker->regex, (struct reader){.text = &worker->text, .syntax = worker->syntax},
           wants_lines, outcome);
}

/* Copies an outcome into a single allocation. */
static struct outcome *pack_outcome(const struct outcome *outcome) {
    size_t lines = outcome->lines.count * sizeof(struct grep_line),
           spans = outcome->spans.count * sizeof(struct grep_span);
    struct outcome *packed =
        memory_resize(NULL, sizeof *packed + lines + spans + outcome->text.length + 1, 1);
    char *at = (char *)(packed + 1);
    *packed = *outcome;
    packed->lines.items = lines ? memcpy(at, outcome->lines.items, lines) : NULL;
    packed->spans.items = spans ? memcpy(at + lines, outcome->spans.items, spans) : NULL;
    packed->text.data = memcpy(at + lines + spans, buffer_text(&outcome->text), outcome->text.length);
    packed->text.data[outcome->text.length] = '\0';
    return packed;
}

static void verify(void *context, unsigned worker_index, size_t index) {
    struct scanner *scanner = context;
    const struct scan *scan = scanner->scan;
    const struct candidate *candidate = &scanner->candidates.list.items[index];
    struct worker *worker = &scanner->workers[worker_index];
    if (has_ended(scanner))
        return;
    if (!worker->regex)
        worker->regex = regex_share(scan->regex);
    if (scan->code_only)
        worker->syntax = syntax_of(corpus_file(scan->corpus, candidate->doc_id)->language);
    struct outcome outcome = {
        .lines = worker->outcome.lines, .spans = worker->outcome.spans, .text = worker->outcome.text};
    outcome.lines.count = outcome.spans.count = outcome.text.length = 0;
    bool wants_lines =
        scan->wants_lines && scan->wants_lines(scan->context, candidate->source, candidate->path);
    /* Context lines can lie in any block, so with context the blocks only tell whether the file is worth
     * reading. */
    bool needs_whole = wants_lines && (scan->before || scan->after);
    if (candidate->segment)
        search_blocks(scanner, worker, candidate, wants_lines && !needs_whole, &outcome);
    if (!candidate->segment || (needs_whole && outcome.matched)) {
        outcome.matched = false;
        search_whole(scanner, worker, candidate, wants_lines, &outcome);
    }
    if (outcome.matched || outcome.damaged)
        scanner->outcomes[index] = pack_outcome(&outcome);
    worker->outcome = outcome;
}

static void report(void *context, size_t index) {
    struct scanner *scanner = context;
    const struct scan *scan = scanner->scan;
    const struct candidate *candidate = &scanner->candidates.list.items[index];
    struct outcome *outcome = scanner->outcomes[index];
    if (!outcome)
        return;
    if (outcome->damaged) {
        pthread_mutex_lock(&scanner->database_mutex);
        database_damaged(corpus_part_of(scan->corpus, candidate->doc_id)->view->snapshot.database, "text");
        pthread_mutex_unlock(&scanner->database_mutex);
    }
    for (size_t i = 0, text = 0, span = 0; i < outcome->lines.count; i++) {
        struct grep_line *line = &outcome->lines.items[i];
        line->text = buffer_text(&outcome->text) + text;
        line->spans = line->span_count ? outcome->spans.items + span : NULL;
        text += line->length;
        span += line->span_count;
    }
    struct grep_file file = {candidate->source, candidate->path, outcome->lines.items, outcome->lines.count};
    if (scan->found_reads)
        pthread_mutex_lock(&scanner->database_mutex);
    if (outcome->matched && !scanner->ended && !cancel_requested(scan->corpus->cancel) &&
        !scan->found(scan->context, candidate->doc_id, &file))
        scanner->ended = true;
    if (scan->found_reads)
        pthread_mutex_unlock(&scanner->database_mutex);
    free(outcome);
}

/* How much of a candidate's text has to be read. */
static size_t candidate_size(const struct corpus *corpus, const struct candidate *candidate) {
    if (!candidate->segment)
        return (size_t)corpus_file(corpus, candidate->doc_id)->size;
    size_t size = 0;
    for (uint32_t block = candidate->file->first_block; block < candidate->file->end_block; block++)
        size += candidate_has_block(candidate, block) ? candidate->segment->blocks[block].size : 0;
    return size;
}

static void keep_within_budget(const struct scan *scan, struct candidates *candidates) {
    size_t count = 0;
    for (size_t bytes = 0; count < candidates->list.count && (!scan->max_bytes || bytes < scan->max_bytes);
         count++) {
        size_t size = candidate_size(scan->corpus, &candidates->list.items[count]);
        if (!corpus_spend(scan->corpus, size))
            break;
        bytes += size;
    }
    scan->corpus->complete &= count == candidates->list.count;
    candidates->list.count = count;
}

void scan_run(const struct scan *scan, struct grep_plan *plan) {
    struct scanner scanner = {.scan = scan, .database_mutex = PTHREAD_MUTEX_INITIALIZER};
    candidates_find(&scanner.candidates, scan->corpus, scan->regex, scan->files, plan);
    keep_within_budget(scan, &scanner.candidates);
    scanner.outcomes = memory_allocate(scanner.candidates.list.count, sizeof(struct outcome *));
    parallel_run(&(struct parallel_loop){scanner.candidates.list.count, verify, report, &scanner});
    scan->corpus->complete &= !scanner.failures;
    scan->corpus->files_read += scanner.candidates.list.count;
    for (size_t i = 0; i < PARALLEL_MAX_WORKERS; i++) {
        regex_destroy(scanner.workers[i].regex);
        buffer_release(&scanner.workers[i].text);
        buffer_release(&scanner.workers[i].blocks.bytes);
        vector_release(&scanner.workers[i].outcome.lines);
        vector_release(&scanner.workers[i].outcome.spans);
        buffer_release(&scanner.workers[i].outcome.text);
    }
    free(scanner.outcomes);
    candidates_release(&scanner.candidates);
}
