/* A suffix is of type S if it sorts before the next one, and else of type L. An LMS suffix is an S that
 * follows an L, and its LMS substring runs up to and including the first symbol of the next LMS suffix. The
 * order of the LMS suffixes comes from sorting a shorter string, of the names of their substrings, and it
 * induces the order of all others.
 *
 * Source code has few distinct LMS substrings, so those of the bytes are named through a hash table, where
 * SA-IS would induce once more. On a segment, this sort takes about two thirds of the time of libdivsufsort.
 */
#include "index/regex/suffix_sort.h"

#include "index/base/string_sort.h"
#include "index/base/table.h"
#include "index/base/vector.h"

#include <endian.h>
#include <stdbool.h>

#define SPECIALIZED static inline __attribute__((always_inline))

enum { PREFETCH_DISTANCE = 32 };

/* A string of bytes or, below the first level of the recursion, of names. Its last symbol is its only 0. */
struct string {
    const void *symbols;
    bool has_names;
    int32_t length, alphabet;
    int32_t *starts;         /* the first row of each symbol's bucket, and one more for the end */
    int32_t *next;           /* for each symbol, the row that is filled next */
    int32_t *lms, lms_count; /* the starts of the LMS suffixes, in order of position */
};

SPECIALIZED int32_t symbol_at(struct string string, int32_t at) {
    return string.has_names ? ((const int32_t *)string.symbols)[at] : ((const uint8_t *)string.symbols)[at];
}

SPECIALIZED void prefetch_symbol(struct string string, int32_t at) {
    __builtin_prefetch((const char *)string.symbols + (size_t)(at & INT32_MAX) * (string.has_names ? 4 : 1));
}

/* Makes the buckets and lists the LMS suffixes, for finish() to free. `rows` is scratch space. */
SPECIALIZED void prepare(struct string *string, int32_t *rows) {
    int32_t *starts = memory_allocate_touched(2 * (size_t)string->alphabet + 1, sizeof *starts);
    int32_t *end = rows + string->length, *next = end - 1;
    starts[1] = 1;
    for (int32_t at = string->length - 2, after = 0, is_s = 1; at >= 0; at--) {
        int32_t symbol = symbol_at(*string, at), was_s = is_s;
        is_s = symbol < after + was_s;
        *next = at + 1;
        next -= was_s & ~is_s;
        after = symbol;
        starts[symbol + 1]++;
    }
    for (int32_t symbol = 0; symbol < string->alphabet; symbol++)
        starts[symbol + 1] += starts[symbol];
    string->starts = starts;
    string->next = starts + string->alphabet + 1;
    string->lms_count = (int32_t)(end - ++next);
    string->lms = memory_copy(next, (size_t)string->lms_count * sizeof *next);
}

/* The length of the LMS substring with the index `i`. */
static inline int32_t lms_length(struct string string, int32_t i) {
    return i + 1 < string.lms_count ? string.lms[i + 1] - string.lms[i] + 1 : 1;
}

SPECIALIZED void rewind_buckets(struct string string, bool to_ends) {
    memcpy(string.next, string.starts + to_ends, (size_t)string.alphabet * sizeof *string.next);
}

/* Induces the order of all suffixes from the LMS ones, which lie at the ends of their buckets among zeros. A
 * row's sign bit says that the pass under way must not induce from it. With `keeps_lms`, the LMS suffixes
 * come out with that bit set. */
SPECIALIZED void induce(struct string string, int32_t *rows, bool keeps_lms) {
    rewind_buckets(string, false);
    for (int32_t row = 0; row < string.length; row++) {
        prefetch_symbol(string, rows[MINIMUM(row + PREFETCH_DISTANCE, string.length - 1)]);
        int32_t at = rows[row];
        rows[row] = keeps_lms && at > 0 ? 0 : at ^ INT32_MIN;
        if (at-- > 0) {
            int32_t symbol = symbol_at(string, at);
            rows[string.next[symbol]++] = at | (symbol_at(string, at - (at > 0)) < symbol ? INT32_MIN : 0);
        }
    }
    rewind_buckets(string, true);
    for (int32_t row = string.length; --row > 0;) {
        prefetch_symbol(string, rows[MAXIMUM(row - PREFETCH_DISTANCE, 0)]);
        int32_t at = rows[row];
        rows[row] = keeps_lms ? at : at & INT32_MAX;
        if (at > 0) {
            int32_t symbol = symbol_at(string, --at);
            rows[--string.next[symbol]] = at | (symbol_at(string, at - (at > 0)) > symbol ? INT32_MIN : 0);
        }
    }
    rows[0] = (string.length - 1) | (keeps_lms ? INT32_MIN : 0);
}

static void sort_names(const int32_t *names, int32_t *rows, int32_t length, int32_t alphabet);

/* Sorts a string, given the names of its LMS substrings in the last rows. */
SPECIALIZED void finish(struct string string, int32_t *rows, int32_t alphabet) {
    int32_t count = string.lms_count;
    sort_names(rows + string.length - count, rows, count, alphabet);
    for (int32_t row = 0; row < count; row++)
        rows[row] = string.lms[rows[row]];
    free(string.lms);
    memset(rows + count, 0, (size_t)(string.length - count) * sizeof *rows);
    rewind_buckets(string, true);
    for (int32_t row = count; row-- > 0;) {
        prefetch_symbol(string, rows[MAXIMUM(row - PREFETCH_DISTANCE, 0)]);
        int32_t at = rows[row];
        rows[row] = 0;
        rows[--string.next[symbol_at(string, at)]] = at;
    }
    induce(string, rows, false);
    free(string.starts);
}

/* Writes the names of the LMS substrings to the last rows. Returns the number of distinct names. */
SPECIALIZED int32_t name_by_inducing(struct string string, int32_t *rows) {
    const int32_t *lms = string.lms, count = string.lms_count;
    memset(rows, 0, (size_t)string.length * sizeof *rows);
    rewind_buckets(string, true);
    for (int32_t i = 0; i < count; i++)
        rows[--string.next[symbol_at(string, lms[i])]] = lms[i];
    induce(string, rows, true);
    for (int32_t row = 0, kept = 0; kept < count; row++) {
        int32_t at = rows[row];
        rows[kept] = at & INT32_MAX;
        kept += at < 0 && at != INT32_MIN;
    }
    /* LMS suffixes are at least two apart, so each has a slot here: for its length, and then its name. */
    int32_t *slots = rows + count, name = -1;
    for (int32_t i = 0; i < count; i++)
        slots[lms[i] / 2] = lms_length(string, i);
    for (int32_t row = 0, previous = 0, previous_length = 0; row < count; previous = rows[row++]) {
        int32_t ahead = rows[MINIMUM(row + PREFETCH_DISTANCE, count - 1)];
        prefetch_symbol(string, ahead);
        __builtin_prefetch(slots + ahead / 2);
        int32_t at = rows[row], length = slots[at / 2], same = 0;
        while (length == previous_length && same < length &&
               symbol_at(string, at + same) == symbol_at(string, previous + same))
            same++;
        slots[at / 2] = name += same < length;
        previous_length = length;
    }
    for (int32_t i = 0; i < count; i++)
        rows[i] = slots[lms[i] / 2];
    memcpy(rows + string.length - count, rows, (size_t)count * sizeof *rows);
    return name + 1;
}

static void sort_names(const int32_t *names, int32_t *rows, int32_t length, int32_t alphabet) {
    if (alphabet == length) {
        for (int32_t at = 0; at < length; at++)
            rows[names[at]] = at;
        return;
    }
    struct string string = {names, true, length, .alphabet = alphabet};
    prepare(&string, rows);
    finish(string, rows, name_by_inducing(string, rows));
}

/* A substring that another begins with sorts after it, since its last symbol is an S where that has an L. */
static int compare_substrings(const void *left, const void *right) {
    const struct sort_entry *a = left, *b = right;
    int order = memcmp(a->text, b->text, MINIMUM(a->length, b->length));
    return order ? order : ORDER(b->length, a->length);
}

static void sort_substrings(struct sort_entry *list, size_t count) {
    string_sort_by_key(list, count);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && list[end].key == list[first].key;)
            end++;
        if (end - first > 1)
            qsort(list + first, end - first, sizeof *list, compare_substrings);
    }
}

/* The distinct LMS substrings of the bytes. Of each, `value` is its number, and `key` its first eight bytes,
 * big-endian, filled up with 0xff. */
struct substrings {
    VECTOR(struct sort_entry) list;
    int32_t *slots; /* open addressing: a number in `list`, plus one */
    unsigned bits;
};

static inline int32_t *slot_of(const struct substrings *known, const struct sort_entry *substring) {
    uint64_t hash = substring->length <= 8 ? substring->key * 0x9e3779b97f4a7c15
                                           : hash_bytes(substring->text, substring->length);
    for (size_t index = hash >> (64 - known->bits);; index++) {
        int32_t *slot = &known->slots[index & (((size_t)1 << known->bits) - 1)];
        const struct sort_entry *found = *slot ? &known->list.items[*slot - 1] : NULL;
        if (!found || (found->key == substring->key && found->length == substring->length &&
                       (found->length <= 8 || !memcmp(found->text, substring->text, found->length))))
            return slot;
    }
}

static void grow(struct substrings *known) {
    free(known->slots);
    known->bits += 2;
    known->slots = memory_allocate_touched((size_t)1 << known->bits, sizeof *known->slots);
    for (size_t i = 0; i < known->list.count; i++)
        *slot_of(known, &known->list.items[i]) = (int32_t)i + 1;
}

/* name_by_inducing(), for bytes. */
static int32_t name_by_hashing(struct string string, int32_t *rows) {
    int32_t count = string.lms_count, *numbers = rows + string.length - count;
    struct substrings known = {.bits = 6};
    for (int32_t i = 0; i < count; i++) {
        if (known.list.count * 3 >= (size_t)1 << known.bits || !known.slots)
            grow(&known);
        struct sort_entry substring = {(const char *)string.symbols + string.lms[i],
                                       (uint32_t)lms_length(string, i), (uint32_t)known.list.count, 0};
        if (string.lms[i] + 8 <= string.length)
            memcpy(&substring.key, substring.text, 8);
        else
            memcpy(&substring.key, substring.text, substring.length);
        substring.key = be64toh(substring.key) | UINT64_MAX >> 8 >> 8 * (MINIMUM(substring.length, 8U) - 1);
        int32_t *slot = slot_of(&known, &substring);
        if (!*slot) {
            vector_push(&known.list, substring);
            *slot = (int32_t)substring.value + 1;
        }
        numbers[i] = *slot - 1;
    }
    sort_substrings(known.list.items, known.list.count);
    int32_t alphabet = (int32_t)known.list.count, *names = known.slots;
    for (int32_t name = 0; name < alphabet; name++)
        names[known.list.items[name].value] = name;
    for (int32_t i = 0; i < count; i++)
        numbers[i] = names[numbers[i]];
    vector_release(&known.list);
    free(known.slots);
    return alphabet;
}

void suffix_sort(const uint8_t *text, int32_t *sorted, int32_t length) {
    if (length == 1) {
        sorted[0] = 0;
        return;
    }
    struct string string = {text, false, length, .alphabet = UINT8_MAX + 1};
    prepare(&string, sorted);
    finish(string, sorted, name_by_hashing(string, sorted));
}
