#include "index/usage/definition_table.h"

#include "index/base/strings.h"
#include "index/store/importance/priors.h"

/* Kinds that code does not refer to by their name. */
#define UNCOUNTED_KINDS                                                                                      \
    (KIND_BIT(KIND_IMPORT) | KIND_BIT(KIND_PACKAGE) | KIND_BIT(KIND_LABEL) | KIND_BIT(KIND_HEADING) |        \
     KIND_BIT(KIND_KEY) | KIND_BIT(KIND_LOCAL) | KIND_BIT(KIND_IMPLEMENTATION))

/* A macro may redefine one of these words of C, but the code that has the word does not mean the macro. */
static const char keywords[] =
    "if else for while do switch case return sizeof typeof asm const static extern inline volatile restrict "
    "signed unsigned void int long char bool true false NULL new delete class";

static void add_entry(struct definition_table *table, const struct import_table *imports,
                      const struct segment_view *view, const struct usage_file *const *files,
                      const struct partition *partition, struct entry_reader *reader) {
    if (partition->kind == KIND_DEFINE && reader->length <= strlen("volatile") &&
        string_among_exactly(keywords, reader->name, reader->length))
        return;
    for (struct occurrence found; segment_next_occurrence(view, &reader->occurrences, &found);) {
        const struct usage_file *file = files[found.slot];
        const struct module_system *system = file->system;
        /* Nothing includes a source file for its static names. */
        if (found.file_scope && system && system->textual && !file->importers)
            continue;
        struct prior_subject subject = {
            &(struct file_summary){.is_module = (file->dialect->traits & DIALECT_FILE_MODULES) != 0},
            .container_hash = prior_container_hash(reader->container), .kind = (enum kind)partition->kind};
        vector_push(&table->list,
                    (struct counted_definition){.name = hash_bytes(reader->name, reader->length),
                                                .container = subject.container_hash,
                                                .file = (uint32_t)(file - imports->files.items),
                                                .kind = (uint8_t)partition->kind,
                                                .is_nested = prior_is_nested(&subject),
                                                .is_declaration = partition->traits & TRAIT_DECLARATION,
                                                .is_private = found.file_scope ||
                                                              (system && system->is_private_to_folder &&
                                                               system->is_private_to_folder(reader->name))});
    }
}

void definition_table_add(struct definition_table *table, const struct import_table *imports,
                          const struct segment_view *view) {
    const struct segment *segment = view->segment;
    const struct usage_file **files = memory_allocate(segment->file_count, sizeof *files);
    struct segment_view counted = {view->segment, bitset_create(segment->file_count), false};
    for (uint32_t slot = 0; slot < segment->file_count; slot++) {
        const struct usage_file *file = files[slot] = import_table_find(imports, segment_path(segment, slot));
        if (bitset_has(view->dead, slot) || !file || file->is_copy || file->symbols > MAX_COUNTED_SYMBOLS ||
            (file->dialect->traits & DIALECT_PROSE))
            bitset_add(counted.dead, slot);
    }
    for (const struct partition *partition = segment->partitions;
         partition < segment->partitions + segment->partition_count; partition++) {
        struct entry_reader reader;
        for (uint32_t block = partition->first_block;
             block < partition->end_block && !(UNCOUNTED_KINDS & KIND_BIT(partition->kind)); block++)
            for (entry_reader_init(&reader, segment, partition, block); entry_reader_next(&reader);)
                add_entry(table, imports, &counted, files, partition, &reader);
    }
    free(counted.dead);
    free(files);
}

static int compare_definitions(const void *left, const void *right) {
    const struct counted_definition *a = left, *b = right;
    return a->name != b->name ? ORDER(a->name, b->name) : ORDER(a->file, b->file);
}

/* A counting sort into buckets of about two names each, and then a sort of each bucket. */
void definition_table_sort(struct definition_table *table) {
    size_t count = table->list.count;
    unsigned bits = 1;
    while (((size_t)2 << bits) < count)
        bits++;
    size_t bucket_count = (size_t)1 << bits;
    table->shift = 64 - bits;
    /* While definitions are dealt out, bucket b's next free place is in buckets[b + 1]. */
    table->buckets = memory_allocate(bucket_count + 2, sizeof *table->buckets);
    for (size_t i = 0; i < count; i++)
        table->buckets[(table->list.items[i].name >> table->shift) + 2]++;
    for (size_t i = 2; i < bucket_count + 2; i++)
        table->buckets[i] += table->buckets[i - 1];
    struct counted_definition *sorted = memory_allocate(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[table->buckets[(table->list.items[i].name >> table->shift) + 1]++] = table->list.items[i];
    free(table->list.items);
    table->list.items = sorted;
    table->list.capacity = count;
    for (size_t i = 0; i < bucket_count; i++)
        qsort(sorted + table->buckets[i], table->buckets[i + 1] - table->buckets[i], sizeof *sorted,
              compare_definitions);
    table->unplaced = memory_allocate(2 * count, sizeof *table->unplaced);
}

struct namesakes definition_table_find(const struct definition_table *table, uint64_t name) {
    const uint32_t *bucket = &table->buckets[name >> table->shift];
    struct counted_definition *items = table->list.items + bucket[0];
    size_t first = 0, end = 0;
    SEEK_FIRST(first, bucket[1] - bucket[0], items[first].name >= name);
    SEEK_FIRST(end, bucket[1] - bucket[0], items[end].name > name);
    return (struct namesakes){items + first, end - first, table->unplaced + 2 * (bucket[0] + first)};
}

void definition_table_release(struct definition_table *table) {
    vector_release(&table->list);
    free(table->buckets);
    free(table->unplaced);
    *table = (struct definition_table){0};
}
