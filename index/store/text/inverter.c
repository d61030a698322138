#include "index/store/text/inverter.h"

#include "index/base/string_sort.h"
#include "index/store/text/fts5_format.h"
#include "index/store/text/positions.h"

#include <assert.h>
#include <endian.h>

enum { WORD = sizeof(uint64_t), INITIAL_SLOTS = 1024, PREFETCH_DISTANCE = 16, LOOKAHEAD = 64 };

/* A distinct token. Its number is its offset in `terms`, in words. */
struct term {
    uint32_t posting_count;
    uint32_t file;           /* the latest that had it, counted from 1 */
    uint32_t position, size; /* in that file: the latest position, and the bytes of the list so far */
    uint32_t length;
    struct word_count *word; /* NULL unless the token counts in the vocabulary */
    uint64_t text[];         /* padded with at least one NUL */
};

/* One term in one file. Its position list follows, padded to 4 bytes. */
struct posting {
    uint32_t term, file, size;
};

struct slot {
    uint32_t hash, term; /* term 0 marks a free slot */
};

struct inverter {
    struct buffer terms, postings;
    struct slot *slots; /* open addressing */
    size_t slot_count, term_count, posting_count;
    id_list files;
    struct word_counts *words;
    /* Of the current column: each token, as twice its term's number plus 1 if it takes the next position; and
     * each distinct term. */
    VECTOR(uint32_t) tokens, present;
};

struct inverter *inverter_create(struct word_counts *words) {
    struct inverter *inverter = memory_allocate(1, sizeof *inverter);
    inverter->slots = memory_allocate(inverter->slot_count = INITIAL_SLOTS, sizeof *inverter->slots);
    inverter->words = words;
    buffer_append(&inverter->terms, &(uint64_t){0}, WORD); /* so that no term has the number 0 */
    return inverter;
}

static inline struct term *term_at(const struct inverter *inverter, uint32_t number) {
    return (void *)(inverter->terms.data + (size_t)number * WORD);
}

static inline struct posting *posting_at(const struct inverter *inverter, uint32_t offset) {
    return (void *)(inverter->postings.data + offset);
}

static inline uint64_t load_word(const char *at) {
    uint64_t word;
    memcpy(&word, at, WORD);
    return le64toh(word);
}

/* A token of a stream, which is read a word at a time. */
struct token {
    const char *text;
    size_t length;
    uint64_t last_word; /* the bytes after the last whole word, and zeros */
    uint32_t hash;
};

static inline struct token read_token(const char *text) {
    const uint64_t ones = 0x0101010101010101, multiplier = 0x9e3779b97f4a7c15;
    for (uint64_t length = 0, hash = 0;; length += WORD) {
        uint64_t word = load_word(text + length),
                 ends = (word - ones * (TOKEN_COLOCATED + 1)) & ~word & ones << 7;
        word &= ends ? ((ends & -ends) >> 7) - 1 : UINT64_MAX;
        hash = (hash ^ word ^ word >> 29) * multiplier;
        hash ^= hash >> 32;
        if (ends)
            return (struct token){text, length + (unsigned)__builtin_ctzll(ends) / 8, word, (uint32_t)hash};
    }
}

static inline bool is_term(const struct term *term, const struct token *token) {
    size_t words = token->length / WORD;
    if (term->length != token->length || le64toh(term->text[words]) != token->last_word)
        return false;
    for (size_t i = 0; i < words; i++)
        if (le64toh(term->text[i]) != load_word(token->text + i * WORD))
            return false;
    return true;
}

static void grow_slots(struct inverter *inverter) {
    size_t count = inverter->slot_count * 2;
    struct slot *slots = memory_allocate_touched(count, sizeof *slots);
    for (const struct slot *old = inverter->slots; old < inverter->slots + inverter->slot_count; old++) {
        size_t index = old->hash;
        while (old->term && slots[index & (count - 1)].term)
            index++;
        if (old->term)
            slots[index & (count - 1)] = *old;
    }
    free(inverter->slots);
    inverter->slots = slots;
    inverter->slot_count = count;
}

static size_t term_size(size_t length) {
    return sizeof(struct term) + (length / WORD + 1) * WORD;
}

static uint32_t add_term(struct inverter *inverter, struct slot *slot, struct token token) {
    uint32_t number = (uint32_t)(inverter->terms.length / WORD);
    struct term *term = (void *)buffer_reserve(&inverter->terms, term_size(token.length));
    *term = (struct term){.length = (uint32_t)token.length,
                          .word = word_counts_claim_token(inverter->words, token.text, token.length)};
    term->text[token.length / WORD] = 0;
    memcpy(term->text, token.text, token.length);
    buffer_resize(&inverter->terms, inverter->terms.length + term_size(token.length));
    *slot = (struct slot){token.hash, number};
    if (++inverter->term_count * 2 > inverter->slot_count)
        grow_slots(inverter);
    return number;
}

static inline uint32_t claim_term(struct inverter *inverter, struct token token) {
    for (size_t index = token.hash;; index++) {
        struct slot *slot = &inverter->slots[index & (inverter->slot_count - 1)];
        if (!slot->term)
            return add_term(inverter, slot, token);
        if (slot->hash == token.hash && is_term(term_at(inverter, slot->term), &token))
            return slot->term;
    }
}

/* Reads up to LOOKAHEAD tokens from `*at`, and prefetches their terms, so that the cache misses overlap. */
static size_t read_ahead(const struct inverter *inverter, const char **at, const char *end,
                         struct token *tokens) {
    size_t count = 0, mask = inverter->slot_count - 1;
    for (; count < LOOKAHEAD && *at < end; *at += tokens[count++].length + 1) {
        tokens[count] = read_token(*at + 1);
        __builtin_prefetch(&inverter->slots[tokens[count].hash & mask]);
    }
    for (size_t i = 0; i < count; i++) {
        const struct term *term = term_at(inverter, inverter->slots[tokens[i].hash & mask].term);
        __builtin_prefetch(term);
        __builtin_prefetch(term->text);
    }
    return count;
}

/* Fills `tokens` and `present`, and measures each term's position list. */
static void measure_column(struct inverter *inverter, struct buffer *stream, unsigned column) {
    uint32_t file = (uint32_t)inverter->files.count, position = UINT32_MAX;
    memset(buffer_reserve(stream, WORD), 0, WORD);
    inverter->tokens.count = inverter->present.count = 0;
    struct token ahead[LOOKAHEAD];
    for (const char *at = stream->data, *end = at + stream->length; at < end;) {
        for (size_t i = 0, count = read_ahead(inverter, &at, end, ahead); i < count; i++) {
            bool advances = ahead[i].text[-1] == TOKEN_NEXT;
            uint32_t number = claim_term(inverter, ahead[i]);
            struct term *term = term_at(inverter, number);
            if (term->file != file) {
                term->file = file;
                term->position = 0;
                term->size = column ? 2 : 0;
                vector_push(&inverter->present, number);
                __builtin_prefetch(term->word);
            }
            position += advances;
            term->size += (uint32_t)(38 - __builtin_clz(position - term->position + POSITIONS_BIAS)) / 7;
            term->position = position;
            vector_push(&inverter->tokens, number * 2 + advances);
        }
    }
}

static inline size_t posting_size(uint32_t positions_size) {
    return sizeof(struct posting) + ((size_t)positions_size + 3) / 4 * 4;
}

/* Gives each present term a posting, and makes its `size` the offset of the posting's next position. */
static void add_postings(struct inverter *inverter, unsigned column, bool deletes) {
    inverter->posting_count += inverter->present.count;
    for (size_t i = 0; i < inverter->present.count; i++) {
        struct term *term = term_at(inverter, inverter->present.items[i]);
        uint32_t offset = (uint32_t)inverter->postings.length, size = deletes ? 0 : term->size;
        size_t bytes = posting_size(size);
        struct posting *posting = (void *)buffer_reserve(&inverter->postings, bytes);
        *posting = (struct posting){inverter->present.items[i], term->file, size};
        term->posting_count++;
        term->position = 0;
        term->size = offset + sizeof *posting;
        if (column && size) {
            inverter->postings.data[term->size++] = POSITIONS_COLUMN_FOLLOWS;
            inverter->postings.data[term->size++] = (char)column;
        }
        buffer_resize(&inverter->postings, offset + bytes);
        if (term->word && term->word->last_file != term->file) {
            term->word->last_file = term->file;
            term->word->files += deletes ? -1 : 1;
        }
    }
}

static void write_positions(struct inverter *inverter) {
    uint8_t *bytes = (uint8_t *)inverter->postings.data;
    uint32_t position = UINT32_MAX;
    for (const uint32_t *token = inverter->tokens.items, *end = token + inverter->tokens.count; token < end;
         token++) {
        struct term *term = term_at(inverter, *token / 2);
        position += *token & 1;
        term->size =
            (uint32_t)(fts5_write_varint(bytes + term->size, position - term->position + POSITIONS_BIAS) -
                       bytes);
        term->position = position;
    }
}

void inverter_add(struct inverter *inverter, int64_t file, struct tokens *tokens, bool deletes) {
    assert(!inverter->files.count || inverter->files.items[inverter->files.count - 1] < file);
    vector_push(&inverter->files, file);
    for (unsigned column = 0; column < COLUMN_COUNT; column++) {
        if (!tokens->streams[column].length)
            continue;
        measure_column(inverter, &tokens->streams[column], column);
        add_postings(inverter, column, deletes);
        if (!deletes)
            write_positions(inverter);
    }
}

/* Returns the offsets of all postings, by term in the order of `sorted`, and then by file: a counting sort.
 * Each entry's `value` is a term's number before, and the end of the term's offsets after. A term's
 * `position` becomes the place of its next offset. */
static uint32_t *order_postings(struct inverter *inverter, struct sort_entry *sorted) {
    size_t count = inverter->term_count;
    for (uint32_t i = 0, end = 0; i < count; i++) {
        __builtin_prefetch(
            term_at(inverter, sorted[MINIMUM(i + (size_t)PREFETCH_DISTANCE, count - 1)].value));
        struct term *term = term_at(inverter, sorted[i].value);
        term->position = end;
        sorted[i].value = end += term->posting_count;
    }
    uint32_t *offsets = memory_resize(NULL, inverter->posting_count, sizeof *offsets);
    for (uint32_t offset = 0; offset < inverter->postings.length;) {
        const struct posting *posting = posting_at(inverter, offset);
        offsets[term_at(inverter, posting->term)->position++] = offset;
        offset += (uint32_t)posting_size(posting->size);
    }
    return offsets;
}

void inverter_finish(struct inverter *inverter, struct leaves *leaves) {
    free(inverter->slots);
    vector_release(&inverter->tokens);
    vector_release(&inverter->present);
    size_t count = inverter->term_count;
    struct sort_entry *sorted = memory_resize(NULL, count, sizeof *sorted);
    for (uint32_t i = 0, number = 1; i < count; i++) {
        const struct term *term = term_at(inverter, number);
        sorted[i] = (struct sort_entry){(const char *)term->text, term->length, number, 0};
        number += (uint32_t)(term_size(term->length) / WORD);
    }
    string_sort(sorted, count);
    uint32_t *offsets = order_postings(inverter, sorted);
    for (size_t i = 0, next = 0; i < count; i++) {
        __builtin_prefetch(sorted[MINIMUM(i + PREFETCH_DISTANCE, count - 1)].text);
        leaves_add_term(leaves, sorted[i].text, sorted[i].length);
        for (; next < sorted[i].value; next++) {
            __builtin_prefetch(posting_at(
                inverter, offsets[MINIMUM(next + PREFETCH_DISTANCE, inverter->posting_count - 1)]));
            const struct posting *posting = posting_at(inverter, offsets[next]);
            leaves_add_file(leaves, inverter->files.items[posting->file - 1], (const uint8_t *)(posting + 1),
                            posting->size);
        }
    }
    free(offsets);
    leaves_finish(leaves);
    free(sorted);
    buffer_release(&inverter->terms);
    buffer_release(&inverter->postings);
    vector_release(&inverter->files);
    free(inverter);
}
