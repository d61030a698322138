#include "index/query/text/match/proximity.h"

/* One word of the phrase. Only the first of words that are alike uses the fields after `run`. */
struct proximity_word {
    size_t first_alike;
    size_t run; /* how many words from this one on are alike */
    const struct hit *hits;
    size_t count;
    struct hit_use *uses; /* one for each hit */
    size_t repeats;       /* how often the phrase has the word */
    size_t from;          /* the first hit that starts no sooner than the window */
    size_t next;          /* the first hit that the window has not taken or passed over */
};

/* The part that one hit of a word has in matches. */
struct hit_use {
    uint16_t opened, opened_as_part; /* matches with the hit's own grade; with GRADE_PART instead */
    bool follows;                    /* it is a later word of a match */
};

/* A hit that the window under way has taken. */
struct pick {
    const struct hit *hit;
    struct hit_use *use;
};

struct matcher {
    struct proximity_word *words;
    size_t word_count;
    struct pick *picks;
    uint64_t slop;
    uint64_t reach; /* no hit of a match starts this far after the first */
    const hit_list *breaks;
    size_t next_break;
};

static bool overlaps(const struct hit *hit, const struct pick *picks, size_t count) {
    while (count--)
        if (hit->start < picks[count].hit->start + picks[count].hit->span &&
            picks[count].hit->start < hit->start + hit->span)
            return true;
    return false;
}

/* Moves every word to a window that opens at `start`. Returns false if one has too few hits within reach. */
static bool open_window(struct matcher *matcher, token_position start) {
    for (size_t i = 0; i < matcher->word_count; i += matcher->words[i].run) {
        struct proximity_word *word = &matcher->words[i];
        if (word->first_alike != i)
            continue;
        while (word->from < word->count && word->hits[word->from].start < start)
            word->from++;
        word->next = word->from;
        size_t last = word->from + word->repeats - 1;
        if (last >= word->count || word->hits[last].start - start >= matcher->reach)
            return false;
    }
    return true;
}

/* Tries the window that one hit opens, for the run of words that starts at `opener`. Any word of a run would
 * open the same window, so it counts once for each. */
static void try_window(struct matcher *matcher, size_t opener, struct pick opening) {
    struct pick *picks = matcher->picks;
    token_position start = opening.hit->start, end = start + opening.hit->span;
    uint64_t covered = opening.hit->span;
    uint8_t grade = opening.hit->grade;
    size_t picked = 0;
    picks[picked++] = opening;
    for (size_t i = 0; i < matcher->word_count; i += matcher->words[i].run) {
        struct proximity_word *word = &matcher->words[matcher->words[i].first_alike];
        size_t next = word->next;
        for (size_t wanted = matcher->words[i].run - (i == opener); wanted; next++) {
            if (next == word->count)
                return;
            const struct hit *hit = &word->hits[next];
            if (hit->start < end && overlaps(hit, picks, picked))
                continue;
            picks[picked++] = (struct pick){hit, &word->uses[next]};
            grade = MINIMUM(grade, hit->grade);
            end = MAXIMUM(end, hit->start + hit->span);
            covered += hit->span;
            wanted--;
        }
        word->next = next;
    }
    const hit_list *breaks = matcher->breaks;
    while (matcher->next_break < breaks->count && breaks->items[matcher->next_break].start < start)
        matcher->next_break++;
    if (end - start - covered > matcher->slop ||
        (matcher->next_break < breaks->count && breaks->items[matcher->next_break].start < end))
        return;
    uint16_t *opened = grade == opening.hit->grade ? &opening.use->opened : &opening.use->opened_as_part;
    *opened = (uint16_t)(*opened + matcher->words[opener].run);
    while (--picked)
        picks[picked].use->follows = true;
}

static void try_openings(struct matcher *matcher, size_t opener) {
    const struct proximity_word *word = &matcher->words[matcher->words[opener].first_alike];
    for (size_t i = 0; i < matcher->word_count; i++)
        matcher->words[i].from = 0;
    matcher->next_break = 0;
    for (size_t i = 0; i < word->count; i++)
        if (open_window(matcher, word->hits[i].start))
            try_window(matcher, opener, (struct pick){&word->hits[i], &word->uses[i]});
}

static uint32_t longest_span(const hit_list *hits) {
    uint32_t longest = 0;
    for (size_t i = 0; i < hits->count; i++)
        longest = MAXIMUM(longest, hits->items[i].span);
    return longest;
}

static struct matcher prepare(struct proximity *proximity, const struct phrase_query *phrase_query,
                              const hit_list *hits) {
    size_t count = phrase_query->words.count, hit_count = 0;
    for (size_t i = 0; i < count; i++)
        hit_count += phrase_query->words.items[i].first_alike == i ? hits[i].count : 0;
    memset(vector_reserve(&proximity->words, count), 0, count * sizeof *proximity->words.items);
    memset(vector_reserve(&proximity->uses, hit_count), 0, hit_count * sizeof *proximity->uses.items);
    struct matcher matcher = {.words = proximity->words.items,
                              .word_count = count,
                              .picks = vector_reserve(&proximity->picks, count),
                              .slop = (uint64_t)phrase_query->distance,
                              .reach = (uint64_t)phrase_query->distance};
    struct hit_use *uses = proximity->uses.items;
    for (size_t i = count; i-- > 0;) {
        struct proximity_word *word = &matcher.words[i];
        word->first_alike = phrase_query->words.items[i].first_alike;
        word->run = i + 1 < count && word[1].first_alike == word->first_alike ? word[1].run + 1 : 1;
        matcher.words[word->first_alike].repeats++;
        if (word->first_alike != i)
            continue;
        word->hits = hits[i].items;
        word->count = hits[i].count;
        word->uses = uses;
        uses += word->count;
        matcher.reach += word->repeats * longest_span(&hits[i]);
    }
    return matcher;
}

/* Keeps the hits that are in a match. One that has two grades in them is listed with each. */
static void keep_used(hit_list *hits, const struct hit_use *uses) {
    size_t count = 0, kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        count += uses[i].opened_as_part && (uses[i].opened || uses[i].follows);
    /* The list is rewritten in place, after moving it back by as much as it can grow. */
    vector_reserve(hits, hits->count + count);
    if (count)
        memmove(hits->items + count, hits->items, hits->count * sizeof *hits->items);
    for (size_t i = 0; i < hits->count; i++) {
        struct hit hit = hits->items[count + i];
        if (uses[i].opened_as_part)
            hits->items[kept++] =
                (struct hit){hit.start, hit.span, GRADE_PART, hit.compound, uses[i].opened_as_part};
        if (uses[i].opened || uses[i].follows)
            hits->items[kept++] = (struct hit){hit.start, hit.span, hit.grade, hit.compound, uses[i].opened};
    }
    hits->count = kept;
}

void proximity_match(struct proximity *proximity, const struct phrase_query *phrase_query, hit_list *words,
                     const hit_list *breaks) {
    struct matcher matcher = prepare(proximity, phrase_query, words);
    matcher.breaks = breaks;
    for (size_t i = 0; i < matcher.word_count; i += matcher.words[i].run)
        try_openings(&matcher, i);
    for (size_t i = 0; i < matcher.word_count; i++)
        if (matcher.words[i].first_alike == i)
            keep_used(&words[i], matcher.words[i].uses);
}

void proximity_release(struct proximity *proximity) {
    vector_release(&proximity->words);
    vector_release(&proximity->uses);
    vector_release(&proximity->picks);
}
