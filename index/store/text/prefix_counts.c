#include "index/store/text/prefix_counts.h"

#include "index/base/os/parallel.h"

#include <endian.h>

struct cell {
    uint32_t count;
    uint32_t not_first; /* the first position with its bits inverted, so that a zeroed cell has none */
};

/* Cells are looked through in blocks of this many, and only in the blocks that have been touched. */
enum { BLOCK_CELLS = 64 };

struct column_sums {
    struct cell *cells; /* NULL until the column is met */
    bool *touched;      /* by block */
};

/* Gives each file a cell. While ids lie close together it is the id less the first, which spares a look-up
 * for each posting; otherwise it is the file's index in the doc table. */
struct cell_map {
    const struct doc_table *doc_table;
    bool is_by_id;
    uint64_t first_id;
    size_t count;
};

/* A posting waits in a queue while its cell is fetched into the processor's cache. */
enum { QUEUE_LENGTH = 64 };

struct queued {
    uint32_t cell, column, count, first;
};

/* The sums of one thread. Every cell is zero between two tasks. */
struct accumulator {
    _Alignas(64) struct postings postings;
    const struct prefix_request *request;
    struct cell_map map;
    struct column_sums columns[COLUMN_COUNT];
    struct queued queue[QUEUE_LENGTH];
    size_t queued;
    size_t accepted; /* the cell of the file that was offered last */
};

/* A task is one prefix in one segment. */
struct counting {
    struct accumulator accumulators[PARALLEL_MAX_WORKERS];
    const struct prefix_request *request;
    size_t segment_count;
    prefix_count_list *results; /* by task */
};

static struct cell_map cell_map_of(const struct doc_table *doc_table) {
    size_t count = doc_table->ids.count;
    if (!count || doc_table->shift)
        return (struct cell_map){doc_table, false, 0, count};
    const int64_t *ids = doc_table->ids.items;
    return (struct cell_map){doc_table, true, (uint64_t)ids[0], (size_t)(ids[count - 1] - ids[0]) + 1};
}

/* A file's cell; not below the map's `count` if it has none. */
static inline size_t cell_of(const struct cell_map *map, uint64_t file) {
    return map->is_by_id ? (size_t)(file - map->first_id) : doc_table_find(map->doc_table, (int64_t)file);
}

static size_t count_blocks(const struct cell_map *map) {
    return map->count / BLOCK_CELLS + 1;
}

static void meet_column(struct accumulator *accumulator, unsigned column) {
    size_t blocks = count_blocks(&accumulator->map);
    if (!accumulator->columns[column].cells)
        accumulator->columns[column] =
            (struct column_sums){memory_allocate(blocks * BLOCK_CELLS, sizeof(struct cell)),
                                 memory_allocate(blocks, sizeof(bool))};
}

static void add_postings(struct accumulator *accumulator, const struct queued *postings, size_t count) {
    for (const struct queued *posting = postings; posting < postings + count; posting++) {
        struct column_sums sums = accumulator->columns[posting->column];
        struct cell cell = sums.cells[posting->cell];
        sums.cells[posting->cell] =
            (struct cell){cell.count + posting->count, MAXIMUM(cell.not_first, ~posting->first)};
        sums.touched[posting->cell / BLOCK_CELLS] = true;
    }
}

static const uint64_t top_bits = 0x8080808080808080;

static inline uint64_t load_word(const uint8_t *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return le64toh(word);
}

/* Reads a varint without a branch. Returns its length; if that is above four, `*value` means nothing. */
static inline unsigned read_short_varint(const uint8_t *at, uint32_t *value) {
    uint64_t word = load_word(at);
    unsigned bits = (unsigned)__builtin_ctzll((~word & top_bits) | (uint64_t)1 << 63) + 1;
    uint32_t bytes = (uint32_t)(__builtin_bswap64(word) >> (64 - bits));
    *value = (bytes & 0x7f) | (bytes >> 1 & 0x3f80) | (bytes >> 2 & 0x1fc000) | (bytes >> 3 & 0xfe00000);
    return bits / 8;
}

/* Counts the varints in `size` bytes, at least one, by their last bytes. Reads up to seven bytes more. */
static inline uint32_t count_varints(const uint8_t *at, size_t size) {
    const uint64_t ones = top_bits >> 7;
    uint32_t count = 0;
    for (; size > 8; size -= 8, at += 8)
        count += (uint32_t)((~load_word(at) >> 7 & ones) * ones >> 56);
    return count + (uint32_t)(((~load_word(at) >> 7 & ones) << (64 - 8 * size)) * ones >> 56);
}

/* The fast path: takes postings until one is unusual, or runs on over the next leaf. */
static uint64_t take_run(void *context, struct cursor *files, uint64_t file) {
    struct accumulator *accumulator = context;
    const struct cell_map map = accumulator->map;
    const uint8_t *at = files->at, *end = files->end;
    size_t queued = accumulator->queued;
    while (at < end) {
        uint32_t step, doubled_size, first;
        unsigned step_length = read_short_varint(at, &step), size_length = 1;
        doubled_size = at[step_length];
        if (doubled_size >= 0x80)
            size_length = read_short_varint(at + step_length, &doubled_size);
        const uint8_t *list = at + step_length + size_length;
        size_t size = doubled_size / 2, skipped = *list == POSITIONS_COLUMN_FOLLOWS ? 2 : 0;
        unsigned column = skipped ? list[1] : COLUMN_CONTENTS;
        if (step_length > 4 || size_length > 4 || (ptrdiff_t)size > end - list || size <= skipped ||
            column >= COLUMN_COUNT || !accumulator->columns[column].cells ||
            read_short_varint(list + skipped, &first) > 4)
            break;
        file += step;
        at = list + size;
        size_t cell = cell_of(&map, file);
        if (cell >= map.count)
            continue;
        __builtin_prefetch(&accumulator->columns[column].cells[cell], 1);
        accumulator->queue[queued++] = (struct queued){
            (uint32_t)cell, column, count_varints(list + skipped, size - skipped), first - POSITIONS_BIAS};
        if (queued == QUEUE_LENGTH) {
            add_postings(accumulator, accumulator->queue, queued);
            queued = 0;
        }
    }
    accumulator->queued = queued;
    files->at = at;
    return file;
}

static bool accepts(void *context, int64_t file) {
    struct accumulator *accumulator = context;
    accumulator->accepted = cell_of(&accumulator->map, (uint64_t)file);
    return accumulator->accepted < accumulator->map.count;
}

static bool take(void *context, struct cursor list) {
    struct accumulator *accumulator = context;
    token_position first;
    uint32_t count = positions_count(list, &first);
    struct queued posting = {(uint32_t)accumulator->accepted, TOKEN_POSITION_COLUMN(first), count,
                             (uint32_t)first};
    meet_column(accumulator, posting.column);
    add_postings(accumulator, &posting, 1);
    return true;
}

static bool may_read_leaf(void *context) {
    const struct prefix_request *request = ((struct accumulator *)context)->request;
    return request->may_read_leaf(request->context);
}

/* Moves one block of a column's sums to `counts`. */
static void drain_block(struct accumulator *accumulator, unsigned column, size_t block,
                        prefix_count_list *counts) {
    const struct cell_map *map = &accumulator->map;
    struct cell *cells = accumulator->columns[column].cells;
    for (size_t i = block * BLOCK_CELLS; i < (block + 1) * BLOCK_CELLS; i++) {
        if (!cells[i].count)
            continue;
        size_t index = map->is_by_id ? doc_table_find(map->doc_table, (int64_t)(map->first_id + i)) : i;
        if (index != SIZE_MAX)
            vector_push(counts,
                        (struct prefix_count){(uint32_t)index, column, cells[i].count, ~cells[i].not_first});
    }
    memset(cells + block * BLOCK_CELLS, 0, BLOCK_CELLS * sizeof *cells);
    accumulator->columns[column].touched[block] = false;
}

static void run_task(void *context, unsigned worker, size_t task) {
    struct counting *counting = context;
    struct accumulator *accumulator = &counting->accumulators[worker];
    postings_scan_segment(&accumulator->postings, task % counting->segment_count,
                          counting->request->prefixes[task / counting->segment_count],
                          &(struct postings_visitor){accepts, take, accumulator, may_read_leaf, take_run});
    add_postings(accumulator, accumulator->queue, accumulator->queued);
    accumulator->queued = 0;
    /* In the order of files, the counts are far quicker to record. */
    prefix_count_list counts = {0};
    for (size_t block = 0; block < count_blocks(&accumulator->map); block++)
        for (unsigned column = 0; column < COLUMN_COUNT; column++)
            if (accumulator->columns[column].cells && accumulator->columns[column].touched[block])
                drain_block(accumulator, column, block, &counts);
    counting->results[task] = counts;
}

static void finish_task(void *context, size_t task) {
    struct counting *counting = context;
    prefix_count_list *result = &counting->results[task];
    counting->request->take(counting->request->context, task / counting->segment_count, result->items,
                            result->count);
    vector_release(result);
}

void prefix_counts_find(struct postings *postings, const struct prefix_request *request) {
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    size_t task_count = request->prefix_count * postings->segments.count;
    struct counting counting = {.request = request,
                                .segment_count = postings->segments.count,
                                .results = memory_allocate(task_count, sizeof(prefix_count_list))};
    for (size_t i = 0; i < PARALLEL_MAX_WORKERS; i++) {
        counting.accumulators[i].request = request;
        counting.accumulators[i].map = cell_map_of(request->doc_table);
        postings_share(&counting.accumulators[i].postings, postings, &mutex);
    }
    parallel_run(&(struct parallel_loop){task_count, run_task, finish_task, &counting});
    for (size_t i = 0; i < PARALLEL_MAX_WORKERS; i++) {
        postings_close(&counting.accumulators[i].postings);
        for (size_t column = 0; column < COLUMN_COUNT; column++) {
            free(counting.accumulators[i].columns[column].cells);
            free(counting.accumulators[i].columns[column].touched);
        }
    }
    free(counting.results);
}
