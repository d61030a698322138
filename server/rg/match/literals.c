#include "server/rg/match/literals.h"

#include <ctype.h>
#include <strings.h>

/* Roughly how many bits it takes to predict a byte of source code. */
static int surprise(unsigned char byte, bool folds) {
    if (folds)
        byte = (unsigned char)tolower(byte);
    return byte == ' ' || byte == '\t'                    ? 3
           : strchr("etrisnao_0", byte)                   ? 4
           : strchr("cdlupfm", byte)                      ? 5
           : strchr("hgbvx(),;*-=1ETRSACIDNO", byte)      ? 6
           : byte >= 0x80 || strchr("jqzJQZ@~`^$?", byte) ? 10
                                                          : 8;
}

static int literal_surprise(const struct literal *literal) {
    int bits = 0;
    for (size_t i = 0; i < literal->length; i++)
        bits += surprise((unsigned char)literal->text[i], literal->folds);
    return MINIMUM(bits, 40);
}

/* The surprise of the commonest literal, less a charge for each further pass over the text. */
static int worth(const struct literals *literals) {
    int least = literals->count ? INT32_MAX : 0;
    for (size_t i = 0; i < literals->count; i++)
        least = MINIMUM(least, literal_surprise(&literals->items[i]));
    return literals->count ? least - 2 * (int)(literals->count - 1) : 0;
}

/* Adds a node to the front of a literal, if it is one byte or the two cases of one letter. */
static bool prepend(struct literal *literal, const struct expression *node) {
    if (node->operation != OPERATION_BYTE || byte_set_count(&node->last_bytes) ||
        literal->length == sizeof literal->text)
        return false;
    unsigned count = byte_set_count(&node->bytes), byte = (unsigned)bitset_next(node->bytes.bits, 0, 256);
    if (count != 1 && !(count == 2 && isupper((int)byte) && byte_set_has(&node->bytes, byte | 0x20)))
        return false;
    memmove(literal->text + 1, literal->text, literal->length++);
    literal->text[0] = (char)byte;
    literal->folds |= count == 2;
    return true;
}

static void keep_better(struct literals *best, struct literals other) {
    if (worth(&other) > worth(best))
        *best = other;
}

static struct literals required(const struct expression *node) {
    struct literals best = {0}, run = {0};
    if (node->operation == OPERATION_BYTE) {
        best.count = prepend(best.items, node);
    } else if (node->operation == OPERATION_REPETITION && node->min) {
        for (uint32_t i = 0; i < node->min && prepend(run.items, node->last); i++)
            run.count = 1;
        best = run.count ? run : required(node->last);
    } else if (node->operation == OPERATION_ALTERNATION) {
        for (const struct expression *child = node->last; child; child = child->previous) {
            run = required(child);
            if (!run.count || best.count + run.count > MAX_LITERALS)
                return (struct literals){0};
            memcpy(best.items + best.count, run.items, run.count * sizeof *run.items);
            best.count += run.count;
        }
    } else if (node->operation == OPERATION_SEQUENCE) {
        for (const struct expression *child = node->last; child; child = child->previous) {
            run.count = prepend(run.items, child);
            keep_better(&best, run.count ? run : required(child));
            if (!run.count)
                run = (struct literals){0};
        }
    }
    return best;
}

struct literals literals_required(const struct expression *expression) {
    enum { LEAST_WORTH = 6 };
    struct literals literals = required(expression);
    if (worth(&literals) < LEAST_WORTH)
        literals.count = 0;
    for (struct literal *literal = literals.items; literal < literals.items + literals.count; literal++) {
        int best[2] = {0};
        for (uint8_t i = 0; i < literal->length; i++) {
            int bits = surprise((unsigned char)literal->text[i], literal->folds),
                rank = bits > best[0] ? 0 : 1;
            if (rank == 0) {
                best[1] = best[0];
                literal->rarest[1] = literal->rarest[0];
            }
            if (bits >= best[rank]) {
                best[rank] = bits;
                literal->rarest[rank] = i;
            }
        }
    }
    return literals;
}

static bool is_at(const struct literal *literal, const char *at) {
    return (literal->folds ? strncasecmp(at, literal->text, literal->length)
                           : memcmp(at, literal->text, literal->length)) == 0;
}

/* The compiler's vector type, which becomes SSE2 or NEON. */
typedef uint8_t block __attribute__((vector_size(16)));

static inline block load(const char *at) {
    block bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

const char *literal_find(const struct literal *literal, const char *at, const char *end) {
    enum { STEP = 4 * sizeof(block) };
    const uint8_t fold = literal->folds ? 0x20 : 0, one = literal->rarest[0], other = literal->rarest[1];
    const uint8_t one_byte = (uint8_t)literal->text[one] | fold,
                  other_byte = (uint8_t)literal->text[other] | fold;
    for (; end - at >= STEP + literal->length; at += STEP) {
        block hits[STEP / sizeof(block)], any = {0};
#pragma GCC unroll 4
        for (size_t i = 0; i < COUNT_OF(hits); i++)
            any |= hits[i] = (block)(((load(at + i * sizeof(block) + one) | fold) == one_byte) &
                                     ((load(at + i * sizeof(block) + other) | fold) == other_byte));
        uint64_t halves[2];
        memcpy(halves, &any, sizeof halves);
        if (!(halves[0] | halves[1]))
            continue;
        for (const char *first = (const char *)hits, *hit = first;
             (hit = memchr(hit, 0xff, STEP - (size_t)(hit - first))); hit++)
            if (is_at(literal, at + (hit - first)))
                return at + (hit - first);
    }
    for (; end - at >= literal->length; at++)
        if (((uint8_t)at[one] | fold) == one_byte && is_at(literal, at))
            return at;
    return end;
}
