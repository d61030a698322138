#include "index/query/lines/line_query.h"

#include "index/query/lines/placeholders.h"
#include "index/store/text/vocabulary.h"

#include <ctype.h>
#include <math.h>

enum { MAX_TEXT_BYTES = 4096, MAX_PHRASES = 16 };

/* In these forms of time stamps, 9 stands for digits, _ for spaces and M for the name of a month or a day. */
static const char *const time_stamp_forms[] = {
    "[_9.9]",    "[9.9]",       "9-9-9T9:9:9", "9-9-9_9:9:9", "9/9/9_9:9:9", "M_M_9_9:9:9",
    "M_9_9:9:9", "9/M/9:9:9:9", "I9_9:9:9",    "W9_9:9:9",    "E9_9:9:9",
};
static const char month_and_day_names[] =
    "jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun";

/* The length of the time stamp of this form at the start of `text`; 0 if there is none. */
static size_t time_stamp_length(const char *text, const char *form) {
    const char *at = text;
    for (; *form; form++) {
        size_t length = *form == '9'   ? strspn(at, "0123456789")
                        : *form == '_' ? strspn(at, " ")
                        : *form == 'M'
                            ? (strnlen(at, 3) == 3 && string_among(month_and_day_names, at, 3)) * 3U
                            : *at == *form;
        if (!length)
            return 0;
        at += length;
    }
    /* A fraction of a second and a time zone may follow. */
    return (size_t)(at - text) + (at[-1] == ']' ? 0 : strspn(at, "0123456789.,:+-Z"));
}

/* Returns a copy of `text` with spaces for its time stamps, for the caller to free. */
static char *without_time_stamps(const char *text) {
    char *copy = string_copy(text);
    for (char *at = copy; *at; at++)
        for (size_t i = 0; i < COUNT_OF(time_stamp_forms) && (at == copy || !word_byte(at[-1])); i++)
            memset(at, ' ', time_stamp_length(at, time_stamp_forms[i]));
    return copy;
}

static const char *copy_signs(struct arena *arena, const char *text, size_t length) {
    char *signs = arena_allocate(arena, length + 1), *end = signs;
    for (size_t i = 0; i < length; i++)
        if (!isspace((unsigned char)text[i]))
            *end++ = text[i];
    return signs;
}

static double count_files_with(const struct corpus *corpus, const char *word) {
    int64_t count = 0;
    for (size_t i = 0; i < corpus->parts.count; i++)
        if (corpus->parts.items[i].count)
            count += vocabulary_count(corpus->parts.items[i].view->snapshot.database, word);
    return (double)count;
}

/* A guess at how many files have a word of which only the length is known. */
static double guess_frequency(const struct corpus *corpus, size_t length) {
    return (double)corpus->live_count / pow(4, (double)MINIMUM(length, (size_t)6) - 1);
}

/* The square root keeps one rare word, such as a value in a log line, from outweighing a common message. */
static double weight_of(const struct corpus *corpus, double frequency) {
    return sqrt(1 + log(MAXIMUM((double)corpus->live_count / (frequency + 1), 1)));
}

static void add_word(struct line_query *query, struct line_word added) {
    for (size_t i = 0; i < query->words.count; i++) {
        struct line_word *word = query->words.items[i];
        if (word->is_prefix == added.is_prefix && word->is_compound == added.is_compound &&
            word->part_count == added.part_count && strcmp(word->text, added.text) == 0) {
            word->terms |= added.terms;
            return;
        }
    }
    struct line_word *word = arena_allocate(&query->arena, sizeof *word);
    *word = added;
    word->length = strlen(word->text);
    vector_push(&query->words, word);
    if (!word->is_compound && !word->is_prefix)
        table_put(&query->parts, word->text, word->length, word);
}

/* Adds one part of an identifier as a term, and returns the weight that it would have alone. */
static double add_term(struct line_query *query, const struct corpus *corpus, struct line_term term,
                       bool is_prefix) {
    term_set bit = TERM_BIT(query->term_count);
    size_t length = strlen(term.folded);
    bool is_number = isdigit((unsigned char)*term.folded);
    term.frequency = count_files_with(corpus, term.folded);
    query->known |= term.frequency > 0 ? bit : 0;
    query->numbers |= is_number ? bit : 0;
    query->all |= bit;
    /* The vocabulary has neither numbers nor single letters. */
    if (is_number || length == 1)
        term.frequency = guess_frequency(corpus, length);
    struct line_word word = {.text = term.folded, .terms = bit, .part_count = 1, .frequency = term.frequency};
    add_word(query, word);
    if (is_prefix) {
        query->unfinished = bit;
        word.is_prefix = true;
        word.frequency = term.frequency = MAXIMUM(term.frequency, guess_frequency(corpus, length));
        add_word(query, word);
    }
    query->terms[query->term_count++] = term;
    return weight_of(corpus, term.frequency) * (is_number ? 0.5 : 1);
}

static void add_identifier(struct line_query *query, const struct corpus *corpus, const char *text,
                           const struct identifier *identifier, const char *signs, bool is_prefix) {
    size_t first = query->term_count, count = MINIMUM(identifier->part_count, MAX_LINE_TERMS - first);
    double weight = 0;
    for (size_t i = 0; i < count; i++) {
        const struct identifier_part *part = &identifier->parts[i];
        struct line_term term = {
            .folded = arena_copy(&query->arena, identifier->folded + part->folded_start,
                                 (size_t)(part->folded_end - part->folded_start)),
            .typed = arena_copy(&query->arena, text + part->start, part->end - part->start),
            .signs = i ? copy_signs(&query->arena, text + part[-1].end, part->start - part[-1].end) : signs};
        double own = add_term(query, corpus, term, is_prefix && i + 1 == identifier->part_count);
        weight = MAXIMUM(weight, own);
    }
    /* A compound is rarer than its rarest part. */
    weight *= count > 1 ? 1.2 : 1;
    double frequency = (double)corpus->live_count;
    for (size_t i = first; i < query->term_count; i++) {
        query->terms[i].weight = weight / (double)count;
        frequency = MINIMUM(frequency, query->terms[i].frequency);
    }
    query->opens |= TERM_BIT(first);
    query->closes |= TERM_BIT(query->term_count - 1);
    query->is_cut |= count < identifier->part_count;
    if (identifier->compound && count == identifier->part_count)
        add_word(query,
                 (struct line_word){.text = arena_copy(&query->arena, identifier->folded, identifier->length),
                                    .terms = TERM_BIT(first),
                                    .part_count = (uint32_t)count,
                                    .is_compound = true,
                                    .is_prefix = is_prefix,
                                    .frequency = frequency / 4});
}

/* Returns the terms that it added. */
static term_set add_text(struct line_query *query, const struct corpus *corpus, const char *typed,
                         bool may_be_unfinished) {
    size_t length = strnlen(typed, MAX_TEXT_BYTES), end = 0;
    char *text = memory_copy(typed, length);
    query->is_cut |= typed[length] != '\0';
    placeholders_mask(text, length, false);
    char *undated = without_time_stamps(text);
    const char *words = identifier_count(undated) ? undated : text;
    term_set before = query->all;
    struct identifier identifier;
    for (identifier_rewind(&identifier); identifier_next(&identifier, words, length);) {
        if (query->term_count == MAX_LINE_TERMS) {
            query->is_cut = true;
            break;
        }
        const char *signs = copy_signs(&query->arena, words + end, identifier.parts->start - end);
        end = identifier.parts[identifier.part_count - 1].end;
        add_identifier(query, corpus, words, &identifier, signs, may_be_unfinished && end == length);
        /* A word that ends in an underscore is a compound that has yet to get its next part. */
        if (may_be_unfinished && end < length && identifier.end == length)
            query->words.items[query->words.count - 1]->is_prefix |=
                query->words.items[query->words.count - 1]->is_compound;
    }
    term_set added = query->all & ~before;
    query->follows |= added & added << 1;
    if (added)
        query->last_signs = query->is_cut ? "" : copy_signs(&query->arena, words + end, length - end);
    free(undated);
    free(text);
    return added;
}

/* The parts of a text, each between spaces, for the caller to free. */
static char *fold_parts(const char *text) {
    char *folded = tokens_fold_words(text);
    *strchrnul(folded, '|') = '\0';
    return folded;
}

static void add_phrase(struct line_query *query, const struct corpus *corpus, const char *phrase) {
    char *masked = memory_copy(phrase, strnlen(phrase, MAX_TEXT_BYTES));
    placeholders_mask(masked, strlen(masked), false);
    query->required |= add_text(query, corpus, phrase, false);
    vector_push(&query->phrases, identifier_count(masked) ? fold_parts(masked) : string_copy(phrase));
    free(masked);
}

/* Words that only spaces divide are likeliest in a message, and words joined by operators in code. */
static enum context likeliest_context(const struct line_query *query) {
    size_t spaced = 0, joined = 0;
    for (size_t i = 0; i < query->term_count; i++) {
        if (query->follows & query->opens & TERM_BIT(i)) {
            spaced += !*query->terms[i].signs;
            joined += strpbrk(query->terms[i].signs, "*=&!<>()[]{};.") != NULL;
        }
    }
    return spaced > joined ? CONTEXT_STRING : CONTEXT_CODE;
}

void line_query_init(struct line_query *query, const struct corpus *corpus, const char *text,
                     const string_list *phrases) {
    *query = (struct line_query){.last_signs = ""};
    size_t count = phrases ? phrases->count : 0;
    query->is_cut = count > MAX_PHRASES;
    for (size_t i = 0; i < MINIMUM(count, (size_t)MAX_PHRASES); i++)
        add_phrase(query, corpus, phrases->items[i]);
    add_text(query, corpus, text, true);
    query->context = likeliest_context(query);
}

void line_query_release(struct line_query *query) {
    vector_release(&query->words);
    table_release(&query->parts);
    string_list_release(&query->phrases);
    arena_release(&query->arena);
}

double line_query_weigh(const struct line_query *query, term_set terms) {
    double weight = 0;
    for (; terms; terms &= terms - 1)
        weight += query->terms[term_set_first(terms)].weight;
    return weight;
}

unsigned line_query_rarest(const struct line_query *query, term_set terms) {
    unsigned rarest = term_set_first(terms);
    for (; terms; terms &= terms - 1)
        if (query->terms[term_set_first(terms)].frequency < query->terms[rarest].frequency)
            rarest = term_set_first(terms);
    return rarest;
}

bool line_query_has_phrases(const struct line_query *query, const char *text, const char *masked) {
    if (!query->phrases.count)
        return true;
    char *folded = fold_parts(masked);
    bool found = true;
    for (size_t i = 0; found && i < query->phrases.count; i++)
        found = strstr(folded, query->phrases.items[i]) || strstr(text, query->phrases.items[i]);
    free(folded);
    return found;
}
