#include "index/query/lines/passages.h"

#include "index/base/top_k.h"
#include "index/query/lines/run.h"
#include "index/store/text/positions.h"

/* The budgets: how many fields are looked at, and how much work that may be. Decoding a position is one unit
 * of work, and scoring it is MARK_WORK more. */
enum { MAX_FIELDS = 1500, MAX_WORK = 110000, MARK_WORK = 3 };
/* Tokens that are further apart are in different passages. A longer passage is cut. */
enum { MAX_GAP = 8, MAX_PASSAGE_TOKENS = 256 };
/* A file has one passage in each stretch of so many positions, which is less than most pages have. */
enum { STRETCH = 2048, MAX_PASSAGES_IN_FILE = 6 };

/* A passage is not worth reading with less than this share of the best one's score. */
static const double min_share_of_best = 0.3;
/* After FILLING_WORK, the list counts as filled, and only a field that could get this near the best is read.
 */
enum { FILLING_WORK = 25000 };
static const double contender_share = 0.95;
/* Each doubling of a field's size lowers its priority by this share. In a large field the terms are more
 * likely to be far apart, and finding out costs more. */
static const double size_share = 0.004;

/* A file's strings, its comments, or with CONTEXT_CODE all of it. */
struct file_field {
    double priority;
    const struct posted_file *file;
    enum context context;
    term_set terms;
};

static int compare_fields(const void *left, const void *right) {
    const struct file_field *a = left, *b = right;
    return a->priority != b->priority ? ORDER(b->priority, a->priority)
           : a->file != b->file       ? ORDER(a->file->doc_id, b->file->doc_id)
                                      : ORDER(a->context, b->context);
}

struct passage_finder {
    struct line_context *context;
    const struct term_postings *postings;
    struct top_k passages;
    double best;
    size_t work;
    /* A token is its position in the upper 32 bits, then the index of its scan, then in the lowest byte which
     * part of a compound it is. */
    position_list tokens, scratch;
    mark_list marks;
    passage_list own; /* the passages of the current field */
};

static struct top_k choose_fields(struct passage_finder *finder) {
    struct line_context *context = finder->context;
    const struct line_query *query = &context->query;
    struct top_k fields =
        top_k_create(MAX_FIELDS * context->effort, sizeof(struct file_field), compare_fields);
    term_set required = query->required & finder->postings->loaded;
    for (size_t i = 0; i < finder->postings->files.count; i++) {
        const struct posted_file *file = &finder->postings->files.items[i];
        for (enum context place = 0; place < CONTEXT_COUNT; place++) {
            struct file_field field = {0, file, place, file->terms[place]};
            uint32_t size = file->sizes[place];
            for (enum context other = 1; place == CONTEXT_CODE && size && other < CONTEXT_COUNT; other++) {
                field.terms |= file->terms[other];
                size += file->sizes[other];
            }
            if (!size || required & ~field.terms)
                continue;
            field.priority = line_query_weigh(query, field.terms) * (place == query->context ? 1 : 0.85) *
                             (1 - size_share * (32 - __builtin_clz(size)));
            top_k_offer(&fields, &field);
        }
    }
    top_k_sort(&fields);
    return fields;
}

static void insertion_sort(position_list *tokens) {
    for (size_t i = 1, at; i < tokens->count; i++) {
        token_position token = tokens->items[i];
        for (at = i; at && tokens->items[at - 1] > token; at--)
            tokens->items[at] = tokens->items[at - 1];
        tokens->items[at] = token;
    }
}

/* Sorts the tokens by position, with a radix sort: qsort() would take most of the time of a search. */
static void sort_tokens(struct passage_finder *finder) {
    enum { FEW = 32, RADIX = 256 };
    position_list *tokens = &finder->tokens;
    if (tokens->count <= FEW) {
        insertion_sort(tokens);
        return;
    }
    token_position bits = 0;
    for (size_t i = 0; i < tokens->count; i++)
        bits |= tokens->items[i];
    for (unsigned shift = 32; shift < 64 && bits >> shift; shift += 8) {
        uint32_t starts[RADIX + 1] = {0};
        for (size_t i = 0; i < tokens->count; i++)
            starts[(tokens->items[i] >> shift) % RADIX + 1]++;
        for (size_t i = 1; i < RADIX; i++)
            starts[i] += starts[i - 1];
        vector_reserve(&finder->scratch, tokens->count);
        for (size_t i = 0; i < tokens->count; i++)
            finder->scratch.items[starts[(tokens->items[i] >> shift) % RADIX]++] = tokens->items[i];
        finder->scratch.count = tokens->count;
        position_list sorted = finder->scratch;
        finder->scratch = *tokens;
        *tokens = sorted;
    }
}

static void read_tokens(struct passage_finder *finder, const struct file_field *field) {
    position_list *tokens = &finder->tokens, *positions = &finder->scratch;
    tokens->count = 0;
    for (const struct posting *posting = field->file->postings; posting; posting = posting->next) {
        const struct token_scan *scan = &finder->postings->scans.items[posting->scan];
        if (field->context != CONTEXT_CODE && token_scan_context(scan) != field->context)
            continue;
        positions->count = 0;
        positions_read(cursor_over(posting->bytes, posting->size), positions);
        vector_reserve(tokens, tokens->count + positions->count * scan->word->part_count);
        for (size_t i = 0; i < positions->count; i++)
            for (uint32_t part = 0; part < scan->word->part_count; part++)
                tokens->items[tokens->count++] =
                    (positions->items[i] + part) << 32 | posting->scan << 8 | part;
    }
    finder->work += tokens->count;
    sort_tokens(finder);
}

static uint32_t position_of(token_position token) {
    return (uint32_t)(token >> 32);
}

static const struct token_scan *scan_of(const struct passage_finder *finder, token_position token) {
    return &finder->postings->scans.items[(uint32_t)token >> 8];
}

static term_set terms_of(const struct passage_finder *finder, token_position token) {
    return scan_of(finder, token)->word->terms << (uint8_t)token;
}

/* Turns tokens into marks. Several tokens at one position make one mark. */
static void make_marks(struct passage_finder *finder, const token_position *tokens, size_t count) {
    const struct line_query *query = &finder->context->query;
    term_set alone = query->opens & query->closes;
    finder->marks.count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct token_scan *scan = scan_of(finder, tokens[i]);
        term_set terms = terms_of(finder, tokens[i]);
        if (!i || position_of(tokens[i]) != position_of(tokens[i - 1]))
            vector_push(&finder->marks, (struct mark){.position = position_of(tokens[i]),
                                                      .extended = query->unfinished,
                                                      .token = token_scan_context(scan)});
        struct mark *mark = &finder->marks.items[finder->marks.count - 1];
        mark->terms |= terms;
        mark->whole |= scan->role == ROLE_PART ? 0 : scan->word->is_compound ? terms : terms & alone;
        mark->extended &= scan->word->is_prefix ? UINT64_MAX : ~terms;
    }
    finder->work += count * MARK_WORK;
}

/* The score that a passage needs to be kept. */
static double threshold(const struct passage_finder *finder) {
    const struct passage *worst = top_k_worst(&finder->passages);
    return MAXIMUM(worst ? worst->score : 0, finder->best * min_share_of_best);
}

/* Adds the best run among some tokens to the field's own passages, unless its stretch has a better one. */
static void add_best_run(struct passage_finder *finder, const struct file_field *field,
                         const token_position *tokens, size_t count) {
    const struct line_query *query = &finder->context->query;
    make_marks(finder, tokens, count);
    const struct mark *marks = finder->marks.items;
    struct run_match run = run_find_best(query, marks, finder->marks.count, finder->postings->loaded, 0, 1);
    if (!run.terms)
        return;
    double share = run_context_share(query, (enum context)marks[(run.first + run.last + 1) / 2].token,
                                     scan_of(finder, *tokens)->place == PLACE_PROSE);
    struct passage passage = {run.weight * share, field->file->doc_id, marks[run.first].position,
                              marks[run.last].position, TERM_BIT(line_query_rarest(query, run.terms))};
    struct passage *last = finder->own.count ? &finder->own.items[finder->own.count - 1] : NULL;
    if (!last || last->first / STRETCH != passage.first / STRETCH)
        vector_push(&finder->own, passage);
    else if (passage.score > last->score)
        *last = passage;
}

static void search_field(struct passage_finder *finder, const struct file_field *field) {
    const struct line_query *query = &finder->context->query;
    double share = line_context_class_share(finder->context, field->file->doc_id),
           needed = threshold(finder) / share;
    read_tokens(finder, field);
    finder->own.count = 0;
    const token_position *tokens = finder->tokens.items;
    for (size_t first = 0, end; first < finder->tokens.count; first = end) {
        term_set terms = 0;
        unsigned contexts = 0;
        end = first;
        do {
            terms |= terms_of(finder, tokens[end]);
            contexts |= 1U << token_scan_context(scan_of(finder, tokens[end]));
        } while (++end < finder->tokens.count && end - first < MAX_PASSAGE_TOKENS &&
                 position_of(tokens[end]) - position_of(tokens[end - 1]) <= MAX_GAP);
        /* Tokens that are all in strings or comments are left to those fields. */
        if (contexts >> field->context & 1 && run_weight_bound(query, terms) > needed)
            add_best_run(finder, field, tokens + first, end - first);
    }
    vector_keep_first(&finder->own, MAX_PASSAGES_IN_FILE * finder->context->effort, passage_compare);
    if (!finder->own.count || finder->own.items->score <= needed)
        return;
    share *= line_context_bonus_share(finder->context, field->file->doc_id);
    for (size_t i = 0; i < finder->own.count; i++) {
        struct passage *passage = &finder->own.items[i];
        passage->score *= share * line_rank_share(i);
        finder->best = MAXIMUM(finder->best, passage->score);
        top_k_offer(&finder->passages, passage);
    }
}

passage_list passages_find(struct line_context *context, const struct term_postings *postings) {
    struct passage_finder finder = {context, postings,
                                    .passages = top_k_create(line_context_max_passages(context),
                                                             sizeof(struct passage), passage_compare)};
    struct top_k fields = choose_fields(&finder);
    const struct file_field *field = fields.items;
    for (size_t i = 0; i < fields.count && !cancel_requested(context->corpus.cancel); i++) {
        double bound = run_weight_bound(&context->query, field[i].terms);
        if (bound <= threshold(&finder))
            continue;
        if (finder.work >= FILLING_WORK * context->effort && bound < finder.best * contender_share) {
            context->corpus.complete = false;
            continue;
        }
        bool is_spent = finder.work >= MAX_WORK * context->effort;
        context->corpus.complete &= !is_spent && i + 1 < MAX_FIELDS * context->effort;
        if (is_spent)
            break;
        search_field(&finder, &field[i]);
    }
    passage_list passages = {0};
    top_k_sort(&finder.passages);
    const struct passage *best = finder.passages.items;
    for (size_t i = 0; i < finder.passages.count && best[i].score >= finder.best * min_share_of_best; i++)
        vector_push(&passages, best[i]);
    top_k_release(&fields);
    top_k_release(&finder.passages);
    vector_release(&finder.tokens);
    vector_release(&finder.scratch);
    vector_release(&finder.marks);
    vector_release(&finder.own);
    return passages;
}
