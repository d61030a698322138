#include "index/settings/settings.h"

#include "index/analyze/macros/macro.h"
#include "index/base/table.h"

#include <assert.h>

enum { DEFAULT_MAX_FILE_SIZE = 64 * 1024 * 1024, DEFAULT_CTAGS_SECONDS = 10 };

static const struct {
    const char *name;
    double boost;
} field_boosts[BOOST_COUNT] = {
    [BOOST_FILE_NAME] = {"fileName", 1.0}, [BOOST_CONTENTS] = {"contents", 0.1},
    [BOOST_LANGUAGE] = {"language", 0.8},  [BOOST_SIZE] = {"size", 0.5},
    [BOOST_MODIFIED] = {"modified", 0.5},  [BOOST_INDEXED] = {"indexed", 0.5},
};

struct index_settings index_settings_default(void) {
    return (struct index_settings){
        .max_file_size = DEFAULT_MAX_FILE_SIZE,
        .max_files = 1000000,
        .ctags_timeout = DEFAULT_CTAGS_SECONDS,
        .regex_index = true,
        .archives = true,
        .binaries = true,
        .prose = {.enabled = true, .folds_plurals = true, .chunk_size = 500, .chunk_overlap = 50},
        .history_depth = 5000,
        .query_budget = (int64_t)16 << 30,
        .cache_size = (int64_t)10 << 30,
        .refresh_interval = 3600,
        .preparing = {.log_size = 1000,
                      .times = 3,
                      .days = 14,
                      .costly_milliseconds = 100,
                      .costly_share = 0.5,
                      .max_queries = 32},
    };
}

bool index_settings_macro_is_valid(const char *definition) {
    return macro_parse_option(&(struct macro){0}, definition);
}

#define TEXTS(settings)                                                                                      \
    {                                                                                                        \
        &(settings)->ctags_path, &(settings)->languages, &(settings)->encoding, &(settings)->origin,         \
            &(settings)->prose.stop_words, &(settings)->prose.plurals, &(settings)->prose.elements           \
    }

struct index_settings index_settings_copy(const struct index_settings *settings) {
    struct index_settings copy = *settings;
    char **texts[] = TEXTS(&copy);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = string_copy(*texts[i]);
    copy.exclude = string_list_copy(&settings->exclude);
    copy.macros = string_list_copy(&settings->macros);
    return copy;
}

int64_t index_settings_fingerprint(const struct index_settings *settings) {
    const struct prose_settings *prose = &settings->prose;
    const char *texts[] = {settings->languages, settings->encoding, prose->stop_words, prose->plurals,
                           prose->elements};
    uint64_t parts[COUNT_OF(texts) + 3] = {(uint64_t)prose->chunk_size, (uint64_t)prose->chunk_overlap,
                                           (uint64_t)(settings->archives | settings->binaries << 1 |
                                                      prose->enabled << 2 | prose->folds_plurals << 3)};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        parts[3 + i] = texts[i] && (*texts[i] || texts[i] == prose->stop_words)
                           ? hash_bytes(texts[i], strlen(texts[i]))
                           : 0;
    uint64_t fingerprint = hash_bytes(parts, sizeof parts);
    for (size_t i = 0; i < settings->macros.count; i++)
        fingerprint =
            fingerprint * 31 + hash_bytes(settings->macros.items[i], strlen(settings->macros.items[i]));
    return (int64_t)fingerprint;
}

int64_t index_settings_scope(const struct index_settings *settings) {
    uint64_t scope =
        hash_bytes((int64_t[]){settings->max_file_size, settings->max_files}, 2 * sizeof(int64_t));
    scope += 2 * (uint64_t)settings->follows_links;
    for (size_t i = 0; i < settings->exclude.count; i++)
        scope = scope * 31 + hash_bytes(settings->exclude.items[i], strlen(settings->exclude.items[i]));
    return (int64_t)(scope | 1);
}

bool index_settings_equal(const struct index_settings *a, const struct index_settings *b) {
    return index_settings_fingerprint(a) == index_settings_fingerprint(b) &&
           index_settings_scope(a) == index_settings_scope(b) && string_equal(a->ctags_path, b->ctags_path) &&
           a->ctags_timeout == b->ctags_timeout && a->regex_index == b->regex_index &&
           a->query_budget == b->query_budget && a->history_depth == b->history_depth &&
           a->history_from_servers == b->history_from_servers &&
           a->preparing.log_size == b->preparing.log_size && a->preparing.times == b->preparing.times &&
           a->preparing.days == b->preparing.days && a->preparing.max_queries == b->preparing.max_queries;
}

uint64_t index_settings_digest(const struct index_settings *settings) {
    const char *ctags = settings->ctags_path ? settings->ctags_path : "";
    const struct preparing *preparing = &settings->preparing;
    int64_t parts[] = {index_settings_fingerprint(settings),
                       index_settings_scope(settings),
                       (int64_t)hash_bytes(ctags, strlen(ctags)),
                       (int64_t)(settings->ctags_timeout * 1000),
                       settings->regex_index,
                       settings->history_depth,
                       settings->history_from_servers,
                       preparing->log_size,
                       preparing->times,
                       (int64_t)(preparing->days * 86400),
                       preparing->max_queries};
    return hash_bytes(parts, sizeof parts);
}

void index_settings_release(struct index_settings *settings) {
    char **texts[] = TEXTS(settings);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        string_replace(texts[i], NULL);
    string_list_release(&settings->exclude);
    string_list_release(&settings->macros);
}

struct boosts boosts_default(void) {
    struct boosts boosts = {.named = 1.0};
    for (int i = 0; i < BOOST_COUNT; i++) {
        boosts.plain[i] = i < KIND_COUNT ? kind_default_boost((enum kind)i) : field_boosts[i].boost;
        boosts.beside_named[i] = -1;
    }
    return boosts;
}

int boosts_find(const char *name) {
    for (int i = KIND_COUNT; i < BOOST_COUNT; i++)
        if (string_equal(name, field_boosts[i].name))
            return i;
    enum kind kind;
    return kind_find(name, strlen(name), &kind) ? (int)kind : -1;
}

const char *boosts_name(int index) {
    assert(index >= 0 && index < BOOST_COUNT);
    return index < KIND_COUNT ? kind_name((enum kind)index) : field_boosts[index].name;
}

double boosts_weigh(const struct boosts *boosts, int index, kind_set named) {
    assert(index >= 0 && index < BOOST_COUNT);
    if (!named)
        return boosts->plain[index];
    if (index < KIND_COUNT && (named & KIND_BIT(index)))
        return boosts->named;
    return boosts->beside_named[index] < 0 ? boosts->plain[index] / 2 : boosts->beside_named[index];
}

double boosts_weigh_symbol(const struct boosts *boosts, enum kind kind, kind_set named) {
    if ((named & KIND_BIT(kind)) || (named && boosts->beside_named[kind] >= 0))
        return boosts_weigh(boosts, (int)kind, named);
    /* One setting serves both searches. What raises a kind in text search must not lower it here, nor the
     * reverse. */
    double set = boosts->plain[kind], usual = kind_default_boost(kind),
           scaled = kind_default_symbol_boost(kind) * set / usual;
    double boost = set > usual ? MAXIMUM(set, scaled) : set < usual ? MINIMUM(set, scaled) : scaled;
    return named ? boost / 2 : boost;
}
