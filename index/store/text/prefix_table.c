/* The file is a header, its entries, and a zstd frame for each entry. The header's checksum covers the rest
 * of the header and the entries, so that a search reads only the frames that it needs.
 *
 * An entry has the sums of one prefix under one group of token markers. Its frame is varints. For each column
 * with sums: the column, how many files there are, and for each file its id less the one before, its count
 * and its first position. */
#include "index/store/text/prefix_table.h"

#include "index/base/compress.h"
#include "index/store/db/side_file.h"

#define FILE_NAME "prefixes"
#define MAGIC 0x3173657869666572

/* The groups of markers: one for each role of running text that starts a word, in every place, and then one
 * for each role of a definition. */
enum { TEXT_GROUPS = ROLE_COMPOUND_END, GROUP_COUNT = TEXT_GROUPS + DEFINITION_ROLE_COUNT };
enum { MAX_PREFIX_LENGTH = 2 };

struct header {
    struct segment_data_header segment_data;
    int64_t revision, last_file; /* of the doc table that the sums were made for */
    uint64_t entry_count;
};

struct prefix_entry {
    char prefix[4];
    uint32_t group;
    uint32_t offset, size; /* of the frame, from the end of the entries */
};

static unsigned count_markers(unsigned group) {
    return group < TEXT_GROUPS ? PLACE_COUNT : 1;
}

static char marker_of(unsigned group, unsigned place) {
    if (group < TEXT_GROUPS)
        return token_marker(place, (enum role)group);
    return token_definition_marker((enum definition_role)(group - TEXT_GROUPS));
}

static uint64_t checksum_of(const struct header *header) {
    return hash_bytes(&header->revision, sizeof *header - sizeof header->segment_data +
                                             header->entry_count * sizeof(struct prefix_entry));
}

struct candidate {
    char prefix[4];
    size_t leaves;
};
typedef VECTOR(struct candidate) candidate_list;

static int compare_candidates(const void *left, const void *right) {
    const struct candidate *a = left, *b = right;
    return a->leaves != b->leaves ? ORDER(b->leaves, a->leaves) : strcmp(a->prefix, b->prefix);
}

/* A search for one letter leaves out the compounds, which it finds by their first parts. */
static bool is_searched(const char *prefix, unsigned group) {
    return prefix[1] || group != ROLE_COMPOUND;
}

/* Adds the prefixes that extend `stem` and have enough postings. */
static void add_candidates(candidate_list *candidates, struct postings *postings, struct candidate stem,
                           size_t min_leaves) {
    size_t length = strlen(stem.prefix);
    for (const char *next = "0123456789abcdefghijklmnopqrstuvwxyz"; *next; next++) {
        struct candidate candidate = stem;
        size_t all_leaves = candidate.leaves = 0;
        candidate.prefix[length] = *next;
        for (unsigned group = 0; group < GROUP_COUNT; group++) {
            for (unsigned place = 0; place < count_markers(group); place++) {
                const char token[] = {marker_of(group, place), candidate.prefix[0], candidate.prefix[1], 0};
                size_t leaves = postings_extent(postings, token, true);
                all_leaves += leaves;
                candidate.leaves += is_searched(candidate.prefix, group) ? leaves : 0;
            }
        }
        if (candidate.leaves >= min_leaves)
            vector_push(candidates, candidate);
        if (all_leaves >= min_leaves && length + 1 < MAX_PREFIX_LENGTH)
            add_candidates(candidates, postings, candidate, min_leaves);
    }
}

struct sum {
    uint32_t count, first;
};

struct builder {
    struct postings postings;
    const struct doc_table *doc_table;
    VECTOR(struct prefix_entry) entries;
    struct buffer frames;
    /* The sums of the prefix under way, by index in the doc table; NULL for none. */
    struct sum *sums[GROUP_COUNT][COLUMN_COUNT];
    unsigned groups[GROUP_COUNT * PLACE_COUNT]; /* of each token that is being counted */
};

static bool may_read_leaf(void *context) {
    return !database_failed(((struct builder *)context)->postings.database);
}

static void add_counts(void *context, size_t token, const struct prefix_count *counts, size_t count) {
    struct builder *builder = context;
    for (const struct prefix_count *added = counts; count--; added++) {
        struct sum **sums = &builder->sums[builder->groups[token]][added->column];
        if (!*sums)
            *sums = memory_allocate(builder->doc_table->files.count, sizeof **sums);
        struct sum *sum = &(*sums)[added->index];
        sum->first = sum->count ? MINIMUM(sum->first, added->first) : added->first;
        sum->count += added->count;
    }
}

static void append_column(struct buffer *out, const struct doc_table *doc_table, unsigned column,
                          const struct sum *sums) {
    size_t count = 0;
    for (size_t i = 0; i < doc_table->ids.count; i++)
        count += sums[i].count > 0;
    buffer_append_varint(out, column);
    buffer_append_varint(out, count);
    int64_t previous = 0;
    for (size_t i = 0; i < doc_table->ids.count; i++) {
        if (!sums[i].count)
            continue;
        buffer_append_varint(out, (uint64_t)(doc_table->ids.items[i] - previous));
        buffer_append_varint(out, sums[i].count);
        buffer_append_varint(out, sums[i].first);
        previous = doc_table->ids.items[i];
    }
}

/* Turns a group's sums into an entry, and frees them. */
static void add_entry(struct builder *builder, const struct candidate *candidate, unsigned group) {
    struct buffer plain = {0};
    for (unsigned column = 0; column < COLUMN_COUNT; column++) {
        if (builder->sums[group][column])
            append_column(&plain, builder->doc_table, column, builder->sums[group][column]);
        free(builder->sums[group][column]);
        builder->sums[group][column] = NULL;
    }
    struct buffer frame = compress_bytes(&plain);
    struct prefix_entry entry = {{0}, group, (uint32_t)builder->frames.length, (uint32_t)frame.length};
    memcpy(entry.prefix, candidate->prefix, sizeof entry.prefix);
    vector_push(&builder->entries, entry);
    buffer_append(&builder->frames, frame.data, frame.length);
    buffer_release(&frame);
    buffer_release(&plain);
}

static void add_prefix(struct builder *builder, const struct candidate *candidate) {
    char texts[COUNT_OF(builder->groups)][MAX_PREFIX_LENGTH + 2] = {0};
    const char *tokens[COUNT_OF(builder->groups)];
    size_t count = 0;
    for (unsigned group = 0; group < GROUP_COUNT; group++) {
        for (unsigned place = 0; is_searched(candidate->prefix, group) && place < count_markers(group);
             place++) {
            texts[count][0] = marker_of(group, place);
            memcpy(texts[count] + 1, candidate->prefix, MAX_PREFIX_LENGTH);
            tokens[count] = texts[count];
            builder->groups[count++] = group;
        }
    }
    prefix_counts_find(&builder->postings, &(struct prefix_request){tokens, count, builder->doc_table,
                                                                    may_read_leaf, add_counts, builder});
    for (unsigned group = 0; group < GROUP_COUNT; group++)
        if (is_searched(candidate->prefix, group))
            add_entry(builder, candidate, group);
}

static bool write_file(const struct builder *builder, const char *generation, struct error *error) {
    const struct doc_table *doc_table = builder->doc_table;
    struct header header = {{MAGIC, 0},
                            doc_table->revision,
                            doc_table->ids.count ? doc_table->ids.items[doc_table->ids.count - 1] : 0,
                            builder->entries.count};
    struct buffer bytes = {0};
    buffer_append(&bytes, &header, sizeof header);
    buffer_append(&bytes, builder->entries.items, builder->entries.count * sizeof *builder->entries.items);
    buffer_append(&bytes, builder->frames.data, builder->frames.length);
    struct header *written = (void *)bytes.data;
    written->segment_data.checksum = checksum_of(written);
    bool done = side_file_write(generation, FILE_NAME, &bytes, error);
    buffer_release(&bytes);
    return done;
}

bool prefix_table_write(struct database *database, const struct doc_table *doc_table,
                        const struct prefix_table_limits *limits, struct error *error) {
    struct builder builder = {.doc_table = doc_table};
    candidate_list candidates = {0};
    postings_open(&builder.postings, database);
    add_candidates(&candidates, &builder.postings, (struct candidate){0}, limits->min_leaves);
    vector_sort(&candidates, compare_candidates);
    bool proceeding = true;
    /* The next prefix has fewer postings than the last, so it is taken to need no more room. */
    for (size_t i = 0, last_size = 0;
         i < candidates.count && builder.frames.length + last_size <= limits->max_bytes &&
         (proceeding = limits->proceed(limits->context));
         i++) {
        size_t before = builder.frames.length;
        add_prefix(&builder, &candidates.items[i]);
        last_size = builder.frames.length - before;
    }
    postings_close(&builder.postings);
    bool done = database_end(database, error) &&
                (proceeding || error_set(error, ERROR_CANCELLED, "cancelled")) &&
                write_file(&builder, database->folder, error);
    vector_release(&candidates);
    vector_release(&builder.entries);
    buffer_release(&builder.frames);
    return done;
}

bool prefix_table_open(struct prefix_table *table, const char *generation,
                       const struct doc_table *doc_table) {
    *table = (struct prefix_table){.doc_table = doc_table};
    const struct header *header = side_file_map(generation, FILE_NAME, MAGIC, sizeof *header, &table->data);
    /* A table that is newer than the doc table lacks the files that were deleted in between. */
    if (!header || header->entry_count > (table->data.size - sizeof *header) / sizeof *table->entries ||
        header->segment_data.checksum != checksum_of(header) || header->revision > doc_table->revision)
        return false;
    table->entries = (const void *)(header + 1);
    table->entry_count = header->entry_count;
    size_t index, count = doc_table->ids.count;
    SEEK_FIRST(index, count, doc_table->ids.items[index] > header->last_file);
    table->first_newer = index;
    if (count - index > PREFIX_TABLE_MAX_NEWER_FILES)
        return false;
    for (; index < count; index++)
        table->newer_bytes += doc_table->files.items[index].size;
    return table->newer_bytes <= PREFIX_TABLE_MAX_NEWER_BYTES;
}

void prefix_table_close(struct prefix_table *table) {
    segment_data_release(&table->data);
}

/* The entry for the group of prefixes that starts at `first` in a request; NULL if there is none. */
static const struct prefix_entry *find_entry(const struct prefix_table *table,
                                             const struct prefix_request *request, size_t first) {
    for (const struct prefix_entry *entry = table->entries; entry < table->entries + table->entry_count;
         entry++) {
        bool fits = first + count_markers(entry->group) <= request->prefix_count;
        for (unsigned place = 0; fits && place < count_markers(entry->group); place++) {
            const char *token = request->prefixes[first + place];
            fits = *token == marker_of(entry->group, place) && strcmp(token + 1, entry->prefix) == 0;
        }
        if (fits)
            return entry;
    }
    return NULL;
}

static bool expand_entry(const struct prefix_table *table, const struct prefix_entry *entry,
                         struct buffer *plain) {
    const char *frames = (const char *)(table->entries + table->entry_count);
    size_t room = table->data.size - (size_t)(frames - (const char *)table->data.bytes);
    return (uint64_t)entry->offset + entry->size <= room &&
           (!entry->size || compress_expand(plain, frames + entry->offset, entry->size));
}

static void deliver(const struct prefix_table *table, const struct prefix_request *request, size_t prefix,
                    const struct buffer *plain) {
    prefix_count_list counts = {0};
    for (struct cursor cursor = cursor_over(plain->data, plain->length); cursor_has_more(&cursor);) {
        uint32_t column = (uint32_t)(cursor_varint(&cursor) % COLUMN_COUNT);
        counts.count = 0;
        for (uint64_t left = cursor_varint(&cursor), file = 0; left && !cursor.failed; left--) {
            file += cursor_varint(&cursor);
            size_t index = doc_table_find(table->doc_table, (int64_t)file);
            uint32_t count = (uint32_t)cursor_varint(&cursor), first = (uint32_t)cursor_varint(&cursor);
            if (index != SIZE_MAX)
                vector_push(&counts, (struct prefix_count){(uint32_t)index, column, count, first});
        }
        request->take(request->context, prefix, counts.items, counts.count);
    }
    vector_release(&counts);
}

bool prefix_table_find(const struct prefix_table *table, const struct prefix_request *request) {
    struct buffer *plain = memory_allocate(request->prefix_count, sizeof *plain);
    bool found = true;
    for (size_t i = 0; found && i < request->prefix_count;) {
        const struct prefix_entry *entry = find_entry(table, request, i);
        found = entry && expand_entry(table, entry, &plain[i]);
        i += found ? count_markers(entry->group) : 0;
    }
    for (size_t i = 0; i < request->prefix_count; i++) {
        if (found && plain[i].length && request->may_read_leaf(request->context))
            deliver(table, request, i, &plain[i]);
        buffer_release(&plain[i]);
    }
    free(plain);
    return found;
}
