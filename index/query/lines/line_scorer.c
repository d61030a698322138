#include "index/query/lines/line_scorer.h"

#include "index/query/lines/placeholders.h"

#include <ctype.h>

/* How many lines before and after a line are scored with it, if a literal runs on over them. */
enum { MAX_CONTINUATIONS = 2 };
/* Longer lines are not joined to others. */
enum { MAX_JOINED_LENGTH = 400 };

/* The factors for a run that crosses lines: within a literal, and within a comment or prose. */
static const double continued_share = 0.99, wrapped_share = 0.88;
/* The shares of a score that depend on how much of its literal, comment or line a run takes up, and on
 * whether its words are cased as they were typed. */
static const double density_share = 0.05, case_share = 0.025;
/* How much of the rest of the query a literal explains, if the query has all of that literal. */
static const double format_share = 0.6;

struct region {
    size_t end;
    enum context context;
};

/* One token position of the lines that are being scored. Offsets are into `masked`. */
struct token {
    uint32_t start, end;
    enum context context;
};

void line_scorer_start(struct line_scorer *scorer, const struct buffer *text, const struct doc_info *file,
                       struct carry carry) {
    scorer->text = text;
    scorer->is_prose = file->prose;
    scorer->regions.count = 0;
    lexer_init(&scorer->lexer, syntax_of(file->prose ? NULL : file->language), buffer_text(text),
               text->length);
    if (!file->prose)
        lexer_resume(&scorer->lexer, carry);
}

static struct region region_at(struct line_scorer *scorer, size_t offset) {
    size_t known = scorer->regions.count ? scorer->regions.items[scorer->regions.count - 1].end : 0;
    while (known <= offset && known < scorer->text->length) {
        enum context context = lexer_context_at(&scorer->lexer, known);
        known = MAXIMUM(scorer->lexer.end, known + 1);
        vector_push(&scorer->regions, (struct region){known, context});
    }
    size_t index;
    SEEK_FIRST(index, scorer->regions.count, scorer->regions.items[index].end > offset);
    return index < scorer->regions.count ? scorer->regions.items[index]
                                         : (struct region){SIZE_MAX, CONTEXT_CODE};
}

enum context line_scorer_context_at(struct line_scorer *scorer, size_t offset) {
    return region_at(scorer, offset).context;
}

enum joint { JOINT_NONE, JOINT_WRAPPED, JOINT_LITERAL };

/* How the lines on either side of the line end at `offset` belong together. */
static enum joint joint_at(struct line_scorer *scorer, size_t offset) {
    const char *text = scorer->text->data;
    if (offset + 1 >= scorer->text->length)
        return JOINT_NONE;
    size_t before = offset, after = offset + 1 + strspn(text + offset + 1, " \t+");
    while (before && strchr(" \t+\\", text[before - 1]))
        before--;
    if (!before || text[before - 1] == '\n' || !text[after] || text[after] == '\n')
        return JOINT_NONE;
    if (scorer->is_prose)
        return JOINT_WRAPPED;
    /* A literal may have a prefix, as Python's f"" has. */
    after += isalpha((unsigned char)text[after]) && (text[after + 1] == '"' || text[after + 1] == '\'');
    enum context context = line_scorer_context_at(scorer, before - 1);
    return context == CONTEXT_CODE || context != line_scorer_context_at(scorer, after) ? JOINT_NONE
           : context == CONTEXT_STRING                                                 ? JOINT_LITERAL
                                                                                       : JOINT_WRAPPED;
}

/* Consecutive lines that are scored together. */
struct group {
    size_t start, end;
    uint32_t line; /* the index among them of the line that was asked for */
    bool is_wrapped;
};

static bool joins(struct line_scorer *scorer, struct group *group, size_t offset, size_t joined) {
    enum joint joint = joined < MAX_CONTINUATIONS ? joint_at(scorer, offset) : JOINT_NONE;
    if (joint == JOINT_WRAPPED && joined)
        return false;
    group->is_wrapped |= joint == JOINT_WRAPPED;
    return joint != JOINT_NONE;
}

static struct group group_around(struct line_scorer *scorer, size_t start, size_t end) {
    const char *text = scorer->text->data;
    struct group group = {start, end, 0, false};
    if (scorer->query->term_count < 2)
        return group;
    for (; group.start && joins(scorer, &group, group.start - 1, group.line); group.line++) {
        const char *before = memrchr(text, '\n', group.start - 1);
        size_t wider = before ? (size_t)(before + 1 - text) : 0;
        if (group.start - wider > MAX_JOINED_LENGTH)
            break;
        group.start = wider;
    }
    for (size_t joined = 0; text[group.end] == '\n' && joins(scorer, &group, group.end, joined); joined++) {
        size_t wider = (size_t)(strchrnul(text + group.end + 1, '\n') - text);
        if (wider - group.end > MAX_JOINED_LENGTH)
            break;
        group.end = wider;
    }
    return group;
}

static void mask(struct line_scorer *scorer, const struct group *group) {
    buffer_resize(&scorer->masked, 0);
    buffer_append(&scorer->masked, scorer->text->data + group->start, group->end - group->start);
    for (size_t at = group->start; at < group->end;) {
        struct region region = region_at(scorer, at);
        size_t end = MINIMUM(region.end, group->end);
        placeholders_mask(scorer->masked.data + (at - group->start), end - at,
                          region.context == CONTEXT_STRING);
        at = end;
    }
}

/* Whether the punctuation from `start` to `end` ends with `signs` or, with `is_exact`, is just that. */
static bool ends_with_signs(const char *start, const char *end, const char *signs, bool is_exact) {
    for (size_t left = strlen(signs); end > start && (left || is_exact); end--) {
        if (isspace((unsigned char)end[-1]) ||
            (end[-1] == PLACEHOLDER_BYTE && (!left || signs[left - 1] != end[-1])))
            continue;
        if (!left || signs[--left] != end[-1])
            return false;
        if (!left)
            signs = "";
    }
    return !*signs;
}

static bool starts_with_signs(const char *text, const char *signs) {
    for (; *signs; signs++, text++) {
        text += strspn(text, " \t");
        if (*text != *signs)
            return false;
    }
    return true;
}

/* Sets the terms that a folded text stands for. Returns whether there are any. */
static bool look_up(const struct line_query *query, const char *folded, size_t length, struct mark *mark) {
    const struct line_word *word = table_get(&query->parts, folded, length);
    mark->terms = word ? word->terms : 0;
    if (query->unfinished & ~mark->terms) {
        const char *start = query->terms[term_set_first(query->unfinished)].folded;
        if (*start == *folded && strlen(start) < length && memcmp(start, folded, strlen(start)) == 0)
            mark->terms |= mark->extended = query->unfinished;
    }
    return mark->terms;
}

/* Goes through the words of a group. */
struct tokenizer {
    struct line_scorer *scorer;
    const struct group *group;
    uint32_t end, line; /* of the latest token */
};

static void add_token(struct tokenizer *tokenizer, struct token token, struct mark mark, bool opens,
                      bool closes) {
    struct line_scorer *scorer = tokenizer->scorer;
    struct line_query *query = scorer->query;
    const char *masked = scorer->masked.data, *gap = masked + tokenizer->end;
    for (const char *at = gap; at < masked + token.start; at++) {
        tokenizer->line += *at == '\n';
        mark.after_placeholder |= *at == PLACEHOLDER_BYTE;
    }
    tokenizer->end = token.end;
    mark.position = mark.token = (uint32_t)scorer->tokens.count;
    vector_push(&scorer->tokens, token);
    if (!mark.terms)
        return;
    mark.line = tokenizer->line;
    mark.whole =
        mark.terms & (opens ? query->opens : ~query->opens) & (closes ? query->closes : ~query->closes);
    for (term_set left = mark.terms; left; left &= left - 1) {
        unsigned term = term_set_first(left);
        if (ends_with_signs(gap, masked + token.start, query->terms[term].signs, query->follows >> term & 1))
            mark.punctuated |= TERM_BIT(term);
    }
    mark.has_last_signs = *query->last_signs && starts_with_signs(masked + token.end, query->last_signs);
    query->known |= mark.terms;
    vector_push(&scorer->marks, mark);
}

static void add_identifier(struct tokenizer *tokenizer, const struct identifier *identifier) {
    const struct line_query *query = tokenizer->scorer->query;
    enum context context =
        line_scorer_context_at(tokenizer->scorer, tokenizer->group->start + identifier->start);
    const struct identifier_part *parts = identifier->parts;
    /* A camel-case compound that was typed in one case is one term. */
    struct mark mark = {0};
    if (identifier->camel_case && look_up(query, identifier->folded, identifier->length, &mark) &&
        (mark.terms != mark.extended ||
         strlen(query->terms[term_set_first(mark.terms)].folded) > parts->folded_end)) {
        add_token(tokenizer, (struct token){identifier->start, identifier->end, context}, mark, true, true);
        return;
    }
    for (uint32_t i = 0; i < identifier->part_count; i++) {
        mark = (struct mark){0};
        look_up(query, identifier->folded + parts[i].folded_start,
                (size_t)(parts[i].folded_end - parts[i].folded_start), &mark);
        add_token(tokenizer, (struct token){parts[i].start, parts[i].end, context}, mark, i == 0,
                  i + 1 == identifier->part_count);
    }
}

static void tokenize(struct line_scorer *scorer, const struct group *group) {
    struct tokenizer tokenizer = {scorer, group, 0, 0};
    struct identifier identifier;
    scorer->tokens.count = scorer->marks.count = 0;
    for (identifier_rewind(&identifier);
         identifier_next(&identifier, scorer->masked.data, scorer->masked.length);)
        add_identifier(&tokenizer, &identifier);
}

/* How many tokens the literal, comment or code around a run has. */
static size_t count_tokens_around(const struct line_scorer *scorer, const struct run_match *run) {
    const struct token *tokens = scorer->tokens.items;
    size_t first = scorer->marks.items[run->first].token, last = scorer->marks.items[run->last].token;
    while (first && tokens[first - 1].context == tokens[first].context)
        first--;
    while (last + 1 < scorer->tokens.count && tokens[last + 1].context == tokens[last].context)
        last++;
    return last - first + 1;
}

/* How well a run's marks are cased as their terms were typed: 1 if all are, else less than a half. */
static double case_agreement(const struct line_scorer *scorer, const struct run_match *run) {
    size_t cased = 0;
    for (size_t i = run->first; i <= run->last; i++) {
        const struct mark *mark = &scorer->marks.items[i];
        const char *typed = scorer->query->terms[term_set_first(mark->terms)].typed;
        cased +=
            strncmp(scorer->masked.data + scorer->tokens.items[mark->token].start, typed, strlen(typed)) == 0;
    }
    size_t count = run->last - run->first + 1;
    return cased == count ? 1 : (double)cased / (double)count / 2;
}

/* The first mark of the line on which a run is shown: its first line, unless that has just one mark of
 * several. */
static size_t first_shown(const struct line_scorer *scorer, const struct run_match *run) {
    const struct mark *first = &scorer->marks.items[run->first];
    return run->first + (run->last - run->first >= 2 && first[1].line != first->line);
}

static void highlight(const struct line_scorer *scorer, const struct group *group,
                      const struct run_match *run, struct line_match *match) {
    const struct mark *marks = scorer->marks.items;
    size_t first = first_shown(scorer, run);
    for (size_t i = first; i <= run->last && marks[i].line == marks[first].line; i++) {
        const struct token *token = &scorer->tokens.items[marks[i].token];
        uint32_t start = (uint32_t)group->start + token->start, end = (uint32_t)group->start + token->end;
        bool continues = i > first && marks[i].token == marks[i - 1].token + 1 &&
                         !marks[i].after_placeholder && marks[i].terms & marks[i].punctuated & run->ordered;
        if (continues || match->highlight_count == MAX_LINE_HIGHLIGHTS)
            match->highlights[match->highlight_count - 1].end = end;
        else
            match->highlights[match->highlight_count++] = (struct byte_range){start, end};
    }
    const char *text = scorer->text->data, *before = memrchr(text, '\n', match->highlights->start);
    match->line_start = before ? (uint32_t)(before + 1 - text) : 0;
    match->line_end = (uint32_t)(strchrnul(text + match->highlights->start, '\n') - text);
}

static void describe(const struct line_scorer *scorer, const struct group *group, const struct run_match *run,
                     struct line_match *match) {
    const struct mark *middle = &scorer->marks.items[(run->first + run->last + 1) / 2];
    double terms = __builtin_popcountll(run->terms),
           density = terms / (double)count_tokens_around(scorer, run);
    *match = (struct line_match){.weight = run->weight,
                                 .terms = run->terms,
                                 .ordered = run->ordered,
                                 .context = scorer->tokens.items[middle->token].context};
    match->share = (1 - density_share * (1 - density) - case_share * (1 - case_agreement(scorer, run))) *
                   run_context_share(scorer->query, match->context, scorer->is_prose);
    if (match->context == CONTEXT_STRING && terms > 1) {
        double verbatim = density * __builtin_popcountll(run->ordered) / (terms - 1);
        match->literal_share = format_share * verbatim * verbatim;
    }
    highlight(scorer, group, run, match);
}

static bool has_phrases(struct line_scorer *scorer, const struct group *group) {
    if (!scorer->query->phrases.count)
        return true;
    buffer_resize(&scorer->plain, 0);
    buffer_append(&scorer->plain, scorer->text->data + group->start, group->end - group->start);
    return line_query_has_phrases(scorer->query, scorer->plain.data, scorer->masked.data);
}

/* Finds the best run of a group that has the phrases. */
static bool score_group(struct line_scorer *scorer, const struct group *group, struct run_match *run) {
    scorer->bytes_scored += group->end - group->start + 1;
    mask(scorer, group);
    tokenize(scorer, group);
    *run = run_find_best(scorer->query, scorer->marks.items, scorer->marks.count, scorer->query->all,
                         group->line, group->is_wrapped ? wrapped_share : continued_share);
    return (run->weight > 0 || !scorer->query->term_count) && has_phrases(scorer, group);
}

bool line_scorer_score(struct line_scorer *scorer, size_t start, size_t end, struct line_match *match) {
    struct group group = group_around(scorer, start, end);
    struct run_match run;
    if (!score_group(scorer, &group, &run))
        return false;
    if (!scorer->query->term_count) {
        *match = (struct line_match){.share = 1, .line_start = (uint32_t)start, .line_end = (uint32_t)end};
        return true;
    }
    describe(scorer, &group, &run, match);
    /* A run within one line cannot borrow a phrase from the lines beside it. */
    bool is_alone = scorer->marks.items[run.first].line == scorer->marks.items[run.last].line;
    return !is_alone || !scorer->query->phrases.count || group.end - group.start == end - start ||
           score_group(scorer, &(struct group){.start = start, .end = end}, &run);
}

void line_scorer_release(struct line_scorer *scorer) {
    vector_release(&scorer->regions);
    buffer_release(&scorer->masked);
    buffer_release(&scorer->plain);
    vector_release(&scorer->tokens);
    vector_release(&scorer->marks);
}

double line_match_score(const struct line_match *match, double full_weight) {
    double explained = match->terms ? MINIMUM(match->weight / full_weight, 1) : 1;
    return (explained + match->literal_share * explained * (1 - explained)) * match->share;
}
