/* The one box: runs the searches for places, files, symbols and lines on one text, puts their scores on the
 * scale of symbols, and merges their lists. docs/find.md describes the order. */
#include "index/base/os/path.h"
#include "index/query/files/file_search.h"
#include "index/query/files/place_parser.h"
#include "index/query/files/place_search.h"
#include "index/query/find/find_query.h"
#include "index/query/lines/line_search.h"
#include "index/query/symbol/search.h"

#include <math.h>

#define SEPARATOR " \xc2\xb7 "

enum {
    MAX_QUERY_LENGTH = 4096,
    MAX_ITEMS = 10000,
    /* From this many words on, a text is a message or a line of code rather than a name. */
    MESSAGE_WORDS = 5,
    /* A text with this many words besides its quotes and filters may be a pasted one that only happens to
       have them. */
    PASTED_WORDS = 3,
    MIN_LINE_LETTERS = 3,
};

/* In points. A whole symbol of ten letters that nothing uses has about 115, and a prefix of one 100. */
static const double line_base = 85, line_range = 25, one_word = -16, per_further_word = 2.5,
                    max_for_words = 12.5, verbatim_code = 6, symbol_in_message = -25, widened_symbol = -12;

struct find_state {
    const struct find_request *request;
    const char *text; /* the query, cut to its limit */
    struct find_query query;
    unsigned words;
    struct view *views;
    struct searched_segments segments;
    struct corpus corpus;
    struct file_scope files;
    size_t limit;
    struct symbol_hits symbols;
    bool names_file; /* the text is a path or a name with an extension, and some file fits it */
    struct find_items *items;
    struct table listed; /* the places of the items, so that none is listed twice */
};

static bool wants(const struct find_state *state, enum item_type type) {
    return !state->request->types || (state->request->types & 1U << type);
}

static struct byte_ranges copy_ranges(struct byte_ranges ranges, struct arena *arena) {
    size_t size = ranges.count * sizeof *ranges.items;
    return (struct byte_ranges){size ? memcpy(arena_allocate(arena, size), ranges.items, size) : NULL,
                                ranges.count};
}

static const char *join(struct arena *arena, const char *first, const char *second) {
    char *text = string_format("%s%s%s", first, *first && *second ? SEPARATOR : "", second);
    const char *kept = arena_copy_text(arena, text);
    free(text);
    return kept;
}

/* Adds a copy of an item. A file, or a line as text, that is listed already is left out, unless it has the
 * better score. */
static void add(struct find_state *state, struct find_item item) {
    struct arena *arena = &state->items->arena;
    bool is_place = item.type == ITEM_FILE && item.score >= (double)PLACE_POINTS / POINT;
    char *key = item.type == ITEM_FILE ? string_format("%zu:%s", item.source, item.path)
                                       : string_format("%zu:%u:%s", item.source, item.span.line, item.path);
    struct table_entry *entry = table_claim(&state->listed, arena_copy_text(arena, key), strlen(key));
    free(key);
    size_t *twin = entry->value;
    if (twin && item.type != ITEM_SYMBOL && !is_place && item.score <= state->items->list.items[*twin].score)
        return;
    item.path = arena_copy_text(arena, item.path);
    item.label = arena_copy_text(arena, item.label);
    item.highlights = copy_ranges(item.highlights, arena);
    if (twin && item.type == ITEM_TEXT) {
        state->items->list.items[*twin] = item;
        return;
    }
    if (!twin)
        *(size_t *)(entry->value = arena_allocate(arena, sizeof(size_t))) = state->items->list.count;
    vector_push(&state->items->list, item);
}

static void add_files(struct find_state *state, file_hit_list hits) {
    for (const struct file_hit *hit = hits.items; hit < hits.items + hits.count; hit++)
        add(state,
            (struct find_item){ITEM_FILE, hit->source, hit->path, hit->span, path_name(hit->path),
                               arena_copy(&state->items->arena, hit->path, path_folder_length(hit->path)),
                               hit->highlights, .score = (double)hit->score / POINT});
    vector_release(&hits);
}

static void add_symbol(struct find_state *state, const struct symbol_hit *hit, double score) {
    if (!view_is_overlaid(state->views, state->request->source_count, hit->source, hit->path))
        add(state, (struct find_item){ITEM_SYMBOL, hit->source, hit->path, hit->span, hit->name,
                                      join(&state->items->arena, hit->container, hit->path), hit->highlights,
                                      score, hit->kind, arena_copy_text(&state->items->arena, hit->container),
                                      hit->declaration, 0});
}

/* It reads only the segments and writes only `symbols`, so it can run beside the other searches. */
static void *run_symbol_search(void *context) {
    struct find_state *state = context;
    /* Where a file or a line is likelier to be meant, a symbol with a typo would only be in the way. */
    bool is_path = wants(state, ITEM_FILE) && strchr(buffer_text(&state->query.text), '/'),
         is_phrase = wants(state, ITEM_TEXT) && state->words >= PASTED_WORDS;
    symbol_search(
        &state->segments, state->text,
        (struct symbol_search_options){state->limit, .highlights = true,
                                       .is_strict = (is_path || is_phrase) && !state->query.names_kind,
                                       .cancel = state->request->cancel},
        &state->symbols);
    return NULL;
}

static void add_symbols(struct find_state *state) {
    const struct symbol_hits *hits = &state->symbols;
    size_t length = state->query.text.length;
    bool is_message =
        state->words >= MESSAGE_WORDS || (state->words >= PASTED_WORDS && strchr(state->text, '('));
    for (const struct symbol_hit *hit = hits->list.items; hit && hit < hits->list.items + hits->list.count;
         hit++) {
        /* Symbol search makes do with a name from the text, but here a line may explain all of it. */
        bool is_small_part = is_message && 2 * (strlen(hit->name) + strlen(hit->container)) < length;
        add_symbol(state, hit,
                   hit->score + (is_small_part      ? symbol_in_message
                                 : hits->is_widened ? widened_symbol
                                                    : 0));
    }
}

static void add_function_of_frame(struct find_state *state) {
    const char *name = places_parse_function(state->text, &state->items->arena);
    char *call = name ? string_format("%s()", name) : NULL;
    struct symbol_hits hits = {0};
    if (call)
        symbol_search(&state->segments, call,
                      (struct symbol_search_options){state->limit, .highlights = true, .is_strict = true,
                                                     .kinds = ~MINOR_KINDS, .cancel = state->request->cancel},
                      &hits);
    /* A frame is of a function that was compiled, and not of a macro of the same name. */
    for (const struct symbol_hit *hit = hits.list.items; hit && hit < hits.list.items + hits.list.count;
         hit++)
        if (string_equal(hit->name, name) && !hits.is_widened &&
            file_filters_accept(&state->query.filters, hit->path, hit->language))
            add_symbol(state, hit,
                       (double)PLACE_POINTS / POINT + hit->score - (kind_is_callable(hit->kind) ? 0 : 20) -
                           (hit->declaration ? 10 : 0) - 100);
    symbol_hits_release(&hits);
    free(call);
}

static bool accepts_file(void *state, size_t source, const char *path, const char *language) {
    (void)source;
    return file_filters_accept(&((struct find_state *)state)->query.filters, path, language);
}

static double bonus_of_file(void *context, size_t source, const char *path) {
    enum { FULL_BONUS = 16 * POINT };
    struct find_state *state = context;
    int points = file_scope_points(&state->files, source, &(struct doc_info){.path = path, .language = ""});
    return fmin(fmax(points + POINT, 0) / FULL_BONUS, 1);
}

static struct line_hits search_lines(struct find_state *state, bool is_narrowed) {
    const struct find_query *query = &state->query;
    struct line_request request = {state->views,
                                   state->request->sources,
                                   state->request->source_count,
                                   state->text,
                                   .file_bonus = bonus_of_file,
                                   .context = state,
                                   .limit = MINIMUM(state->limit, (size_t)MAX_LINE_HITS),
                                   .cancel = state->request->cancel};
    if (is_narrowed) {
        request.text = buffer_text(&query->text);
        request.phrases = query->phrases.count ? &query->phrases : NULL;
        request.regex = query->regex;
        request.accepts = query->filters.count ? accepts_file : NULL;
    }
    struct line_hits hits;
    line_search(&request, &hits);
    return hits;
}

/* Whether the best line for the text as it stands shows that its quotes or filters were pasted with a
 * message. */
static bool was_pasted(const struct find_query *query, const struct line_hits *narrowed,
                       const struct line_hits *plain) {
    if (!plain->list.count ||
        (narrowed->list.count && narrowed->list.items[0].score >= plain->list.items[0].score - 0.05))
        return false;
    const char *line = plain->list.items[0].text;
    bool has_field = strcasestr(line, "path:") || strcasestr(line, "file:") || strcasestr(line, "lang");
    bool has_placeholder = strpbrk(line, "%{$+");
    return query->filters.count ? has_field : has_placeholder;
}

static double points_of_line(const struct find_state *state, double score, bool is_verbatim) {
    bool has_code = strpbrk(buffer_text(&state->query.text), "=<>[]{};!&|+*");
    return line_base + line_range * score +
           (state->words < 2 || state->names_file
                ? one_word
                : fmin(per_further_word * (state->words - 1), max_for_words) +
                      (is_verbatim && has_code ? verbatim_code : 0));
}

static int compare_items(const void *left, const void *right) {
    const struct find_item *a = left, *b = right;
    return a->score != b->score ? ORDER(b->score, a->score) : ORDER(a->order, b->order);
}

/* Whether a line could still enter the list. If not, the costliest search is spared. */
static bool has_room_for_lines(const struct find_state *state) {
    size_t better = 0;
    for (size_t i = 0; i < state->items->list.count; i++)
        better += state->items->list.items[i].score >= points_of_line(state, 1, true);
    return better < state->limit;
}

static struct line_hits find_lines(struct find_state *state) {
    const struct find_query *query = &state->query;
    bool is_narrowed = query->filters.count || query->phrases.count || query->regex;
    struct line_hits hits = search_lines(state, true);
    if (is_narrowed && query->plain_words >= PASTED_WORDS) {
        struct line_hits plain = search_lines(state, false);
        bool is_pasted = was_pasted(query, &hits, &plain);
        line_hits_release(is_pasted ? &hits : &plain);
        hits = is_pasted ? plain : hits;
    }
    return hits;
}

static void add_lines(struct find_state *state, const struct line_hits *hits) {
    state->items->complete &= hits->complete;
    bool is_verbatim =
        hits->list.count && hits->list.items[0].coverage > 0.99 && hits->list.items[0].adjacency > 0.99;
    for (const struct line_hit *hit = hits->list.items; hit && hit < hits->list.items + hits->list.count;
         hit++)
        add(state, (struct find_item){ITEM_TEXT,
                                      hit->source,
                                      hit->path,
                                      hit->span,
                                      hit->text,
                                      join(&state->items->arena, hit->path, hit->enclosing),
                                      {hit->highlights, hit->highlight_count},
                                      .score = points_of_line(state, hit->score, is_verbatim)});
}

static bool wants_lines(const struct find_state *state) {
    const struct find_query *query = &state->query;
    bool is_only_hope = state->request->types == 1U << ITEM_TEXT || !state->items->list.count;
    return wants(state, ITEM_TEXT) && !query->names_kind &&
           (query->regex || query->phrases.count ||
            query->text.length >= (is_only_hope ? 1 : MIN_LINE_LETTERS)) &&
           has_room_for_lines(state);
}

static void run_searches(struct find_state *state) {
    const struct find_query *query = &state->query;
    const char *text = buffer_text(&query->text);
    bool is_of_text = query->phrases.count || query->regex,
         wants_files = wants(state, ITEM_FILE) && !query->names_kind;
    /* Python quotes the path of a frame, so places are looked for in the text as it stands. */
    if (wants_files && !(query->regex && !*text))
        add_files(state,
                  place_search(&state->files, query->filters.count ? text : state->text, state->limit));
    if (wants(state, ITEM_SYMBOL) && !query->regex)
        add_function_of_frame(state);
    bool has_place =
        state->items->list.count && state->items->list.items[0].score >= (double)PLACE_POINTS / POINT / 2;
    bool wants_symbols = wants(state, ITEM_SYMBOL) && !is_of_text && !has_place;
    pthread_t thread;
    bool has_thread = wants_symbols && pthread_create(&thread, NULL, run_symbol_search, state) == 0;
    if (wants_files && !is_of_text)
        add_files(state, file_search(&state->files, text, state->limit));
    state->names_file = state->items->list.count && !strchr(text, ' ') && strpbrk(text, "/\\.");
    /* The symbols for one word mostly fill the list, which spares the search for lines. For more, that search
     * runs beside theirs. */
    bool lines_first = state->words > 1 && wants_lines(state);
    struct line_hits lines = lines_first ? find_lines(state) : (struct line_hits){.complete = true};
    if (has_thread)
        pthread_join(thread, NULL);
    else if (wants_symbols)
        run_symbol_search(state);
    add_symbols(state);
    if (!lines_first && wants_lines(state))
        lines = find_lines(state);
    add_lines(state, &lines);
    line_hits_release(&lines);
    symbol_hits_release(&state->symbols);
}

bool search_all(const struct find_request *request, struct find_items *items, struct error *error) {
    *items = (struct find_items){.complete = true};
    struct find_state state = {.request = request,
                               .items = items,
                               .limit =
                                   request->limit ? MINIMUM(request->limit, (size_t)MAX_ITEMS) : MAX_ITEMS};
    state.views = views_open(request->sources, request->source_count, request->cancel, error);
    if (!state.views)
        return false;
    size_t length = strlen(request->query);
    state.text =
        arena_copy(&items->arena, request->query,
                   length > MAX_QUERY_LENGTH ? utf8_floor(request->query, MAX_QUERY_LENGTH) : length);
    find_query_parse(&state.query, state.text);
    state.words = find_count_words(buffer_text(&state.query.text), state.query.text.length);
    state.segments =
        searched_segments_of(state.views, request->sources, request->source_count, &request->place);
    corpus_open(&state.corpus, state.views, request->sources, request->source_count, CORPUS_TEXT,
                request->cancel);
    state.files =
        (struct file_scope){&state.corpus, &state.segments, &state.query.filters, &items->arena, NULL, 0};
    items->complete = items->index_complete = state.corpus.complete;

    run_searches(&state);
    for (size_t i = 0; i < items->list.count; i++)
        items->list.items[i].order = i;
    vector_keep_first(&items->list, state.limit, compare_items);

    table_release(&state.listed);
    corpus_close(&state.corpus);
    searched_segments_release(&state.segments);
    find_query_release(&state.query);
    return views_close(state.views, request->source_count, error) &&
           (!cancel_requested(request->cancel) || error_set(error, ERROR_CANCELLED, "cancelled"));
}

void find_items_release(struct find_items *items) {
    vector_release(&items->list);
    arena_release(&items->arena);
}
