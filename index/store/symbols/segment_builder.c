#include "index/store/symbols/segment_builder.h"

#include "index/base/compress.h"
#include "index/base/string_sort.h"
#include "index/base/table.h"
#include "index/store/symbols/segment.h"
#include "index/store/symbols/segment_format.h"

/* Before each name are its kind and its traits, each plus one, so that one sort of strings orders all three.
 */
enum { PARTITION_BYTES = 2 };

struct item {
    const char *name;
    uint32_t container;  /* in `strings` */
    uint32_t occurrence; /* in `occurrences` */
    uint16_t length, occurrence_size, kind, traits;
};

struct segment_builder {
    VECTOR(struct item) items;
    VECTOR(uint32_t) paths;
    struct buffer strings, occurrences;
    struct table containers; /* to a uint32_t offset in `strings` */
    struct arena arena;
};

struct segment_builder *segment_builder_create(void) {
    struct segment_builder *builder = memory_allocate(1, sizeof *builder);
    buffer_append_byte(&builder->strings, '\0');
    return builder;
}

void segment_builder_destroy(struct segment_builder *builder) {
    if (!builder)
        return;
    vector_release(&builder->items);
    vector_release(&builder->paths);
    buffer_release(&builder->strings);
    buffer_release(&builder->occurrences);
    table_release(&builder->containers);
    arena_release(&builder->arena);
    free(builder);
}

static uint32_t add_string(struct segment_builder *builder, const char *text) {
    uint32_t offset = (uint32_t)builder->strings.length;
    buffer_append(&builder->strings, text, strlen(text) + 1);
    return offset;
}

static uint32_t add_container(struct segment_builder *builder, const char *container) {
    struct table_entry *entry = table_claim(&builder->containers, container, strlen(container));
    if (!entry->value) {
        entry->key = arena_copy_text(&builder->arena, container);
        entry->value = arena_allocate(&builder->arena, sizeof(uint32_t));
        *(uint32_t *)entry->value = add_string(builder, container);
    }
    return *(uint32_t *)entry->value;
}

uint32_t segment_builder_add(struct segment_builder *builder, const char *path, const char *language,
                             enum file_class file_class, const struct symbols *symbols) {
    uint32_t slot = (uint32_t)builder->paths.count;
    vector_push(&builder->paths, add_string(builder, path));
    add_string(builder, language ? language : "");
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        if (symbol->kind == KIND_PARAMETER)
            continue;
        struct item item = {
            .length = (uint16_t)strlen(symbol->name),
            .container = *symbol->container ? add_container(builder, symbol->container) : 0,
            .occurrence = (uint32_t)builder->occurrences.length,
            .kind = (uint16_t)symbol->kind,
            .traits =
                (uint16_t)(segment_traits_of_name(symbol->name) |
                           (symbol->declaration ? TRAIT_DECLARATION : 0) |
                           file_class << TRAIT_FILE_CLASS_SHIFT | (*symbol->container ? TRAIT_CONTAINED : 0)),
        };
        char *key = arena_allocate(&builder->arena, PARTITION_BYTES + item.length + 1U);
        key[0] = (char)(item.kind + 1);
        key[1] = (char)(item.traits + 1);
        item.name = memcpy(key + PARTITION_BYTES, symbol->name, item.length + 1U);
        buffer_append_varint(&builder->occurrences, (uint64_t)slot << 1 | symbol->file_scope);
        span_write(&builder->occurrences, &symbol->span);
        item.occurrence_size = (uint16_t)(builder->occurrences.length - item.occurrence);
        vector_push(&builder->items, item);
    }
    return slot;
}

static int compare_partitions(const struct item *a, const struct item *b) {
    return a->kind != b->kind ? ORDER(a->kind, b->kind) : ORDER(a->traits, b->traits);
}

static bool is_same_entry(const struct item *a, const struct item *b) {
    return a->name == b->name && a->container == b->container;
}

static int compare_keys(const void *a, const void *b) {
    return ORDER(((const struct sort_entry *)a)->key, ((const struct sort_entry *)b)->key);
}

/* Sorts by partition, name and container, and else keeps the order. Items of one partition and name then
 * share their `name` pointer. */
static void sort_items(struct segment_builder *builder) {
    size_t count = builder->items.count;
    struct item *items = builder->items.items, *sorted = memory_resize(NULL, count, sizeof *sorted);
    struct sort_entry *order = memory_resize(NULL, count, sizeof *order);
    for (size_t i = 0; i < count; i++)
        order[i] = (struct sort_entry){items[i].name - PARTITION_BYTES, items[i].length + PARTITION_BYTES,
                                       (uint32_t)i, 0};
    string_sort(order, count);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first; end < count && order[end].length == order[first].length &&
                          memcmp(order[end].text, order[first].text, order[first].length) == 0;
             end++)
            order[end].key = (uint64_t)items[order[end].value].container << 32 | order[end].value;
        if (end - first > 1)
            qsort(order + first, end - first, sizeof *order, compare_keys);
        for (size_t i = first; i < end; i++) {
            sorted[i] = items[order[i].value];
            sorted[i].name = sorted[first].name;
        }
    }
    free(order);
    free(items);
    builder->items.items = sorted;
    builder->items.capacity = count;
}

/* The parts of a segment while they are written. */
struct layout {
    VECTOR(struct partition) partitions;
    VECTOR(uint32_t) blocks;
    VECTOR(uint8_t) shortest;
    /* For each 64 blocks, one word of every row: small enough to stay in the cache while it is filled. */
    VECTOR(uint64_t *) tiles;
    struct buffer entries;
};

static void start_block(struct layout *layout, const struct item *item, bool new_partition) {
    uint32_t block = (uint32_t)layout->blocks.count;
    if (new_partition)
        vector_push(&layout->partitions, (struct partition){block, block, item->kind, item->traits});
    layout->partitions.items[layout->partitions.count - 1].end_block = block + 1;
    if (block % 64 == 0)
        vector_push(&layout->tiles, memory_allocate(SIGNATURE_ROWS, sizeof(uint64_t)));
    vector_push(&layout->blocks, (uint32_t)layout->entries.length);
    vector_push(&layout->shortest, NAME_KEY_LIMIT);
}

/* Writes one entry for `count` items that have the same name and container. `previous` is the name before it
 * in the block. */
static void write_entry(struct layout *layout, const struct segment_builder *builder,
                        const struct item *items, size_t count, const char *previous) {
    size_t block = layout->blocks.count - 1, size = 0;
    uint64_t *tile = layout->tiles.items[block / 64], bit = (uint64_t)1 << block % 64;
    if (previous != items->name) {
        struct name_key name_key;
        name_key_init(&name_key, items->name, strlen(items->name));
        signature_add_name(tile, bit, items->name, &name_key);
        layout->shortest.items[block] = (uint8_t)MINIMUM(layout->shortest.items[block], name_key.length);
    }
    front_code_write(&layout->entries, previous, items->name);
    if (items->container) {
        signature_add_container(tile, bit, builder->strings.data + items->container);
        buffer_append_varint(&layout->entries, items->container);
    }
    for (size_t i = 0; i < count; i++)
        size += items[i].occurrence_size;
    buffer_append_varint(&layout->entries, size);
    for (size_t i = 0; i < count; i++)
        buffer_append(&layout->entries, builder->occurrences.data + items[i].occurrence,
                      items[i].occurrence_size);
}

static void write_entries(struct layout *layout, const struct segment_builder *builder) {
    const struct item *items = builder->items.items;
    for (size_t first = 0, end = 0, entries = 0, names = 0; first < builder->items.count;
         first = end, entries++) {
        for (end = first + 1; end < builder->items.count && is_same_entry(&items[first], &items[end]);)
            end++;
        bool new_partition = !first || compare_partitions(&items[first - 1], &items[first]) != 0;
        bool new_name = !first || items[first - 1].name != items[first].name;
        bool is_full = KIND_BIT(items[first].kind) & MINOR_KINDS
                           ? entries == MINOR_BLOCK_ENTRIES || (new_name && names == BLOCK_ENTRIES)
                           : entries == BLOCK_ENTRIES;
        if (new_partition || is_full) {
            start_block(layout, &items[first], new_partition);
            entries = names = 0;
        }
        names += new_name || !entries;
        write_entry(layout, builder, items + first, end - first, entries ? items[first - 1].name : "");
    }
}

static void append_rows(struct buffer *segment_data, struct layout *layout) {
    size_t words = layout->tiles.count, size = SIGNATURE_ROWS * words * sizeof(uint64_t);
    uint64_t *rows = (void *)buffer_reserve(segment_data, size);
    for (size_t word = 0; word < words; word++) {
        for (size_t row = 0; row < SIGNATURE_ROWS; row++)
            rows[row * words + word] = layout->tiles.items[word][row];
        free(layout->tiles.items[word]);
    }
    buffer_resize(segment_data, segment_data->length + size);
}

struct buffer segment_builder_finish(struct segment_builder *builder) {
    struct layout layout = {0};
    sort_items(builder);
    write_entries(&layout, builder);
    struct segment_header header = {
        .segment_data.magic = SEGMENT_MAGIC,
        .partition_count = (uint32_t)layout.partitions.count,
        .block_count = (uint32_t)layout.blocks.count,
        .file_count = (uint32_t)builder->paths.count,
        .strings_size = (uint32_t)builder->strings.length,
        .entries_size = (uint32_t)layout.entries.length,
    };
    vector_push(&layout.blocks, header.entries_size);
    vector_release(&builder->items);
    arena_release(&builder->arena);

    struct buffer segment_data = {0};
    buffer_append(&segment_data, &header, sizeof header);
    append_rows(&segment_data, &layout);
    buffer_append(&segment_data, layout.partitions.items, layout.partitions.count * sizeof(struct partition));
    buffer_append(&segment_data, layout.blocks.items, layout.blocks.count * sizeof(uint32_t));
    buffer_append(&segment_data, builder->paths.items, builder->paths.count * sizeof(uint32_t));
    buffer_append(&segment_data, layout.shortest.items, layout.shortest.count);
    buffer_append(&segment_data, builder->strings.data, builder->strings.length);
    buffer_append(&segment_data, layout.entries.data, layout.entries.length);
    segment_data_seal(&segment_data);

    vector_release(&layout.partitions);
    vector_release(&layout.blocks);
    vector_release(&layout.shortest);
    vector_release(&layout.tiles);
    buffer_release(&layout.entries);
    segment_builder_destroy(builder);
    return segment_data;
}
