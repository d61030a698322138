#include "index/store/importance/priors.h"

#include "index/analyze/lang/dialect.h"
#include "index/analyze/mentions.h"
#include "index/analyze/text/path_words.h"
#include "index/base/os/path.h"
#include "index/base/table.h"
#include "index/store/symbols/signature.h"

#include <math.h>

enum {
    VALUE_BITS = 16,
    MAX_USE = 18 * PRIOR_STEPS,
    MAX_CENTRALITY = 4 * PRIOR_STEPS,
    PRIVATE_DISCOUNT = 2 * PRIOR_STEPS,
    NESTED_DISCOUNT = 2 * PRIOR_STEPS,
    COPY_DISCOUNT = 5 * PRIOR_STEPS,
};

uint64_t prior_file_key(const char *path) {
    return hash_bytes(path, strlen(path));
}

uint32_t prior_container_hash(const char *container) {
    const char *last = NULL;
    size_t last_length = 0, length;
    for (const char *name; (name = container_next(&container, &length)); last_length = length)
        last = name;
    return last ? mention_qualifier(last, last_length) : 0;
}

uint64_t prior_symbol_key(uint64_t file_key, uint64_t name_hash, uint32_t container_hash, enum kind kind) {
    return hash_bytes((uint64_t[]){file_key, name_hash, (uint64_t)container_hash << 8 | kind},
                      3 * sizeof(uint64_t));
}

uint8_t prior_use_of(double files) {
    return (uint8_t)fmin(round(log2(1 + files) * PRIOR_STEPS), MAX_USE);
}

uint8_t prior_centrality_of(double importers) {
    return (uint8_t)fmin(round(log2(1 + importers) * PRIOR_STEPS / 4), MAX_CENTRALITY);
}

void prior_list_add(prior_list *list, uint64_t key, uint8_t use, uint8_t centrality) {
    if (use || centrality)
        vector_push(list, key >> VALUE_BITS << VALUE_BITS | (uint64_t)use << 8 | centrality);
}

/* The slot that has `key`, or else the free one where it would go. The table must not be empty. */
static size_t probe(const struct prior_table *table, uint64_t key) {
    size_t at = (size_t)((key >> 32) * table->count >> 32);
    /* A sound table has free slots, but a damaged one must not hold us for ever. */
    for (size_t left = table->count; left && table->slots[at] && (table->slots[at] ^ key) >> VALUE_BITS;
         left--)
        at = at + 1 < table->count ? at + 1 : 0;
    return at;
}

prior_list prior_list_lay_out(prior_list *list) {
    size_t count = list->count + list->count / 2 + 1;
    prior_list slots = {memory_allocate(count, sizeof(uint64_t)), count, count};
    for (size_t i = 0; i < list->count; i++) {
        uint64_t *slot = &slots.items[probe(&(struct prior_table){slots.items, count}, list->items[i])];
        *slot = MAXIMUM(*slot, list->items[i]);
    }
    vector_release(list);
    return slots;
}

static uint16_t look_up(const struct prior_table *table, uint64_t key) {
    return table->count ? (uint16_t)table->slots[probe(table, key)] : 0;
}

struct file_summary prior_look_up_file(const struct prior_table *table, const char *path) {
    uint64_t key = prior_file_key(path);
    uint16_t value = look_up(table, key);
    unsigned depth = path_depth(path);
    return (struct file_summary){key, UINT64_MAX, .depth = (uint8_t)MINIMUM(depth, (unsigned)UINT8_MAX),
                                 .centrality = (uint8_t)value, .is_copy = value >> 8 != 0};
}

int prior_of_copy(const struct file_summary *file) {
    return file->is_copy ? -COPY_DISCOUNT : 0;
}

struct file_summary prior_summarize_file(const struct prior_table *table, const char *path,
                                         const char *language) {
    const struct dialect *dialect = dialect_of(language);
    struct file_summary file = prior_look_up_file(table, path);
    file.path_words = path_words_of(path);
    file.dialect = dialect_hash(dialect, language);
    file.is_module = (dialect->traits & DIALECT_FILE_MODULES) != 0;
    return file;
}

struct prior prior_of(const struct prior_table *table, const struct prior_subject *subject) {
    const struct file_summary *file = subject->file;
    /* To ctags every type in a C source file has file scope, although nobody chose to hide it. */
    bool is_private = subject->file_scope && (file->is_module || !kind_is_type(subject->kind));
    uint16_t value = look_up(
        table, prior_symbol_key(file->key, subject->name_hash, subject->container_hash, subject->kind));
    return (struct prior){value >> 8, MAXIMUM((uint8_t)value, file->centrality),
                          -(is_private ? PRIVATE_DISCOUNT : 0) -
                              (prior_is_nested(subject) ? NESTED_DISCOUNT : 0),
                          prior_of_copy(file)};
}
