#include "index/query/symbol/query.h"

#include "index/settings/settings.h"

#include <ctype.h>

#define SPACES " \t\r\n"

/* Above every quality: the kind that the query names comes first. */
#define RANK_PREFERRED ((uint64_t)1 << (RANK_QUALITY_SHIFT + 7))
_Static_assert(TIER_COUNT *QUALIFICATION_COUNT * 2 <= 1 << 7, "qualities must stay below RANK_PREFERRED");

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]))
        length++;
    return length;
}

/* What follows "FIELD:" or "FIELD=", where the field is `length` long; NULL if that is not there. */
static const char *after_field(const char *text, size_t length) {
    const char *sign = text + length + strspn(text + length, SPACES);
    if (!length || (*sign != ':' && *sign != '=') || sign[1] == *sign)
        return NULL;
    return sign + 1 + strspn(sign + 1, SPACES);
}

static const char *parse_kinds(struct symbol_query *query, const char *text) {
    size_t length = word_length(text);
    const char *rest = after_field(text, length);
    enum kind kind;
    if (rest && string_among("kind", text, length) && kind_find(rest, word_length(rest), &kind)) {
        query->allowed = kind_family(kind);
        return rest + word_length(rest);
    }
    if (rest && kind_find(text, length, &kind)) {
        query->preferred = kind_family(kind);
        return rest;
    }
    return text;
}

/* The length of a "::", "->", ".", "#" or "\" at `text`, or 0. */
static size_t qualifier_sign(const char *text) {
    if ((text[0] == ':' && text[1] == ':') || (text[0] == '-' && text[1] == '>'))
        return 2;
    return *text == '.' || *text == '#' || *text == '\\';
}

static void parse_qualified(struct symbol_query *query, const char *text, const char *end) {
    struct reading *reading = &query->readings[1];
    const char *name = text;
    for (const char *at = text; at < end; at++) {
        size_t sign = qualifier_sign(at);
        if (!sign)
            continue;
        /* Of a very long chain, the innermost names count. */
        if (reading->qualifier_count == MAX_QUALIFIERS)
            memmove(reading->qualifiers, reading->qualifiers + 1,
                    --reading->qualifier_count * sizeof *reading->qualifiers);
        name_key_init(&reading->qualifiers[reading->qualifier_count], name, (size_t)(at - name));
        reading->qualifier_count += reading->qualifiers[reading->qualifier_count].length > 0;
        name = at + sign;
        at = name - 1;
    }
    pattern_init(&reading->pattern, name, (size_t)(end - name));
    query->reading_count += reading->qualifier_count > 0;
}

void symbol_query_parse(struct symbol_query *query, const char *text) {
    *query = (struct symbol_query){.reading_count = 1, .typos = TIER_COUNT, .allowed = ~(kind_set)0};
    text = parse_kinds(query, text + strspn(text, SPACES));
    text += strspn(text, SPACES);
    const char *end = text + strlen(text);
    while (end > text && strchr(SPACES, end[-1]))
        end--;
    pattern_init(&query->readings[0].pattern, text, (size_t)(end - text));
    parse_qualified(query, text, end);
}

bool symbol_query_unqualify(struct symbol_query *query) {
    if (query->reading_count < 2 || !query->readings[1].pattern.name_key.length)
        return false;
    query->readings[0].pattern = query->readings[1].pattern;
    query->reading_count = 1;
    return true;
}

unsigned symbol_quality(enum tier tier, enum qualification qualification, bool agrees) {
    return tier ? (tier * QUALIFICATION_COUNT + qualification) * 2 + agrees : 0;
}

enum tier symbol_rank_tier(uint64_t rank) {
    return (enum tier)(((rank & ~RANK_PREFERRED) >> RANK_QUALITY_SHIFT) / 2 / QUALIFICATION_COUNT);
}

uint64_t symbol_partition_rank(const struct symbol_query *query, const struct boosts *boosts,
                               const struct partition *partition) {
    uint64_t boost =
        (uint64_t)(MINIMUM(boosts_weigh(boosts, partition->kind, query->preferred), 1000.0) * 1000 + 0.5);
    enum file_class file_class = partition_file_class(partition);
    uint64_t closeness = file_class == FILE_CLASS_BINARY                        ? 0
                         : file_class == FILE_CLASS_ARCHIVED || boosts->outside ? 1
                                                                                : 2;
    uint64_t weight = closeness << 22 | boost << 2 | !(partition->traits & TRAIT_DECLARATION) << 1 |
                      (file_class == FILE_CLASS_SOURCE);
    return (query->preferred & KIND_BIT(partition->kind) ? RANK_PREFERRED : 0) | weight << RANK_WEIGHT_SHIFT;
}

uint64_t symbol_rank(uint64_t partition_rank, unsigned quality, unsigned key_length) {
    return partition_rank | (uint64_t)quality << RANK_QUALITY_SHIFT | (0xff - key_length);
}

/* Each qualifier must begin one of the container's names, in order. It is exact if they are its last
 * names, in full. QUALIFIED_NOT if the container does not fit. */
static enum qualification qualify(const struct reading *reading, const char *container) {
    size_t total = 0, length;
    for (const char *rest = container; container_next(&rest, &length);)
        total++;
    unsigned begun = 0, equal = 0, count = reading->qualifier_count;
    for (size_t index = 0; index < total; index++) {
        const char *name = container_next(&container, &length);
        struct name_key name_key;
        name_key_init(&name_key, name, length);
        const struct name_key *next = &reading->qualifiers[begun];
        begun += begun < count && memcmp(next->key, name_key.key, next->length) == 0;
        if (index + count >= total) {
            const struct name_key *level = &reading->qualifiers[index + count - total];
            equal += memcmp(level->key, name_key.key, level->length + 1) == 0 &&
                     !(level->capitals & ~name_key.capitals);
        }
    }
    return equal == count ? QUALIFIED_EXACTLY : begun == count ? QUALIFIED_PARTLY : QUALIFIED_NOT;
}

unsigned symbol_query_match(const struct symbol_query *query, const char *name, size_t length,
                            const struct name_key *name_key, const char *container) {
    unsigned top_names = 0;
    for (unsigned i = 0; i < query->reading_count; i++) {
        const struct reading *reading = &query->readings[i];
        if (reading->qualifier_count && !*container)
            continue;
        struct match match = pattern_match(&reading->pattern, name, length, name_key, query->typos);
        enum qualification qualification =
            match.tier && reading->qualifier_count ? qualify(reading, container) : QUALIFIED_NOT;
        unsigned quality = !reading->qualifier_count || qualification
                               ? symbol_quality(match.tier, qualification, match.agrees)
                               : 0;
        top_names = MAXIMUM(top_names, quality);
    }
    return top_names;
}
