/* Runs one grep, from its patterns to a page of files. */
#include "index/analyze/text/words.h"
#include "index/query/grep/scope.h"
#include "index/query/grep/unindexed.h"
#include "index/query/page_cursor.h"
#include "index/query/scan/scan.h"
#include "index/saved/lookup/prepared_lookup.h"

#include <ctype.h>

enum { MAX_PATTERN_LENGTH = 64 * 1024 };

/* Whether a pattern has a capital letter, for smart case. The letter of an escape such as \W does not
 * count. */
static bool has_capitals(const char *pattern, bool literal) {
    struct character character;
    for (const char *end = pattern + strlen(pattern); pattern < end; pattern += character.width) {
        if (!literal && *pattern == '\\' && pattern[1]) {
            pattern += strchr("pPx", pattern[1]) && pattern[2] == '{' ? strcspn(pattern, "}") : 1;
            character.width = 1;
            continue;
        }
        character_read(&character, pattern, end);
        if (character.class == CHARACTER_UPPER)
            return true;
    }
    return false;
}

/* Combines a request's patterns and flags into one regex, which the caller frees. Each pattern is checked by
 * itself, so that an error points into what the user wrote. */
static char *combine_patterns(const struct grep_request *request, struct error *error) {
    struct buffer all = {0};
    bool capitals = false, several = request->patterns.count > 1;
    for (size_t i = 0; i < request->patterns.count; i++) {
        const char *pattern = request->patterns.items[i];
        bool valid = (strlen(pattern) <= MAX_PATTERN_LENGTH ||
                      error_set(error, ERROR_INVALID, "the pattern is longer than 64 KiB")) &&
                     (request->literal || regex_check(pattern, error));
        if (!valid) {
            buffer_release(&all);
            return NULL;
        }
        capitals |= has_capitals(pattern, request->literal);
        buffer_format(&all, "%s%s", i ? "|" : "", several ? "(?:" : "");
        if (request->literal)
            regex_append_quoted(&all, pattern);
        else
            buffer_append_text(&all, pattern);
        buffer_append_text(&all, several ? ")" : "");
    }
    bool caseless = request->letter_case == CASE_IGNORED || (request->letter_case == CASE_SMART && !capitals);
    char *combined = string_format(request->whole_words ? "%s(?<!\\w)(?:%s)(?!\\w)" : "%s%s",
                                   caseless ? "(?i)" : "", buffer_text(&all));
    buffer_release(&all);
    return combined;
}

/* The /regex/ term of the query language that finds the same files as `pattern`. A grep is logged and
 * prepared in this form. */
static char *as_query(const char *pattern) {
    struct buffer query = {0};
    buffer_append_text(&query,
                       !*pattern || isspace((unsigned char)*pattern) || *pattern == '*' ? "/(?:)" : "/");
    for (; *pattern; pattern++) {
        buffer_append_text(&query, *pattern == '/' ? "\\" : "");
        if (*pattern == '\\' && pattern[1])
            buffer_append_byte(&query, *pattern++);
        buffer_append_byte(&query, *pattern);
    }
    buffer_append_byte(&query, '/');
    return buffer_detach(&query);
}

/* Cuts one page out of the files that a scan reports. */
struct pager {
    const struct grep_request *request;
    const struct page_cursor *after; /* NULL on the first page */
    size_t delivered;
    struct page_cursor last;
    atomic_bool full;
    bool more;
    bool counts; /* the scan has to go on to the end, for the total */
    size_t total;
};

static bool is_after_cursor(const struct pager *pager, size_t source, const char *path) {
    const struct page_cursor *after = pager->after;
    return !after || (source != after->source ? source > after->source : strcmp(path, after->path) > 0);
}

static bool wants_lines(void *context, size_t source, const char *path) {
    struct pager *pager = context;
    return !pager->request->files_only && !pager->full && is_after_cursor(pager, source, path);
}

static bool page_through(void *context, size_t doc_id, const struct grep_file *file) {
    struct pager *pager = context;
    const struct grep_request *request = pager->request;
    (void)doc_id;
    pager->total += pager->counts;
    if (!is_after_cursor(pager, file->source, file->path))
        return true;
    pager->more = pager->full;
    if (pager->more)
        return pager->counts;
    bool has_room = request->deliver(request->context, file);
    pager->last = (struct page_cursor){.source = file->source, .path = (char *)file->path};
    pager->full = ++pager->delivered == request->limit || !has_room;
    return true;
}

static bool note_match(void *matches, size_t doc_id, const struct grep_file *file) {
    (void)file;
    bitset_add(matches, doc_id);
    return true;
}

/* Prepared results settle all but the files that have changed since. With those looked at too, the total is
 * known, and only the page's own files have to be read. */
static void narrow_to_prepared(struct scan *scan, const struct prepared_results *prepared, file_set files,
                               struct pager *pager) {
    const struct corpus *corpus = scan->corpus;
    file_set unknown = file_set_create(corpus);
    for (size_t i = 0; i < file_set_words(corpus); i++) {
        unknown[i] = files[i] & prepared->possible[i] & ~prepared->known[i];
        files[i] &= prepared->known[i];
    }
    scan_run(&(struct scan){scan->corpus, scan->regex, unknown, .found = note_match, .context = files},
             &(struct grep_plan){0});
    FOR_EACH_FILE (doc_id, corpus, files) {
        pager->total++;
        if (!is_after_cursor(pager, corpus_source_of(corpus, doc_id), corpus_file(corpus, doc_id)->path))
            bitset_remove(files, doc_id);
    }
    pager->counts = false;
    free(unknown);
}

struct grep {
    const struct grep_request *request;
    struct grep_summary *summary;
    struct regex *regex;
    struct page_cursor page_cursor;
    uint64_t identity;
};

static void grep_views(struct grep *grep, struct view *views) {
    const struct grep_request *request = grep->request;
    struct grep_summary *summary = grep->summary;
    int64_t began = clock_now();
    for (size_t i = 0; i < request->source_count; i++)
        unindexed_add_to_view(&views[i], &request->paths, grep->regex, request->cancel);
    struct corpus corpus;
    corpus_open(&corpus, views, request->sources, request->source_count, CORPUS_TEXT, request->cancel);
    file_set files = scope_select(&corpus, request);
    struct pager pager = {
        .request = request, .after = request->cursor ? &grep->page_cursor : NULL, .counts = true};
    struct scan scan = {&corpus,
                        grep->regex,
                        files,
                        request->max_lines_per_file,
                        request->before,
                        request->after,
                        .wants_lines = wants_lines,
                        .found = page_through,
                        .context = &pager};

    char *query = as_query(summary->pattern);
    struct query_tree tree;
    struct prepared_results prepared = {0};
    bool is_query = tree_parse(&tree, query, &(struct error){0}) && tree.root->form == FORM_REGEX &&
                    tree.root->end + 1 == strlen(query) && !strstr(query, "\\Q");
    if (is_query)
        prepared = prepared_results_find(&corpus, tree.root);
    if (prepared.known)
        narrow_to_prepared(&scan, &prepared, files, &pager);
    scan_run(&scan, &summary->plan);

    summary->plan.prepared = prepared.known;
    summary->total = pager.total;
    summary->complete = corpus_is_complete(&corpus);
    summary->next_cursor = pager.more ? page_cursor_print(&pager.last, grep->identity) : NULL;
    if (is_query && !request->cursor)
        query_cost_record(&corpus, tree.root, query,
                          &(struct query_cost){clock_now() - began, !request->limit, prepared.is_own});
    prepared_results_release(&prepared);
    tree_release(&tree);
    free(query);
    free(files);
    corpus_close(&corpus);
}

bool search_grep(const struct grep_request *request, struct grep_summary *summary, struct error *error) {
    *summary = (struct grep_summary){.pattern = combine_patterns(request, error)};
    if (!summary->pattern)
        return false;
    struct grep grep = {request, summary, regex_compile(summary->pattern, &(size_t){0}, error),
                        .identity = hash_bytes(summary->pattern, strlen(summary->pattern))};
    struct view *views = NULL;
    bool done =
        grep.regex &&
        (!request->cursor || page_cursor_parse(&grep.page_cursor, request->cursor, grep.identity, error)) &&
        (views = views_open(request->sources, request->source_count, request->cancel, error));
    if (done) {
        grep_views(&grep, views);
        done = views_close(views, request->source_count, error) &&
               (!cancel_requested(request->cancel) || error_set(error, ERROR_CANCELLED, "cancelled"));
    }
    page_cursor_release(&grep.page_cursor);
    regex_destroy(grep.regex);
    return done;
}

bool search_grep_check(const struct grep_request *request, struct error *error) {
    char *pattern = combine_patterns(request, error);
    bool valid = pattern;
    free(pattern);
    return valid;
}

void grep_summary_release(struct grep_summary *summary) {
    free(summary->pattern);
    free(summary->next_cursor);
}
