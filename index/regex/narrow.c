#include "index/regex/narrow.h"

#include "index/base/top_k.h"

enum {
    MAX_RANGES = 512,
    FEW_BYTES = 3, /* a class this small is prepended a byte at a time */
    EFFORT_PER_BYTE = 3,
    EFFORT_PER_CLASS = 12,
    MAX_STARTS = 8,
};

/* A repetition stops being unrolled once a round keeps more than this share of the rows. */
static const double stalled_share = 0.9;

struct walk {
    const struct suffixes *suffixes;
    /* The open-ended branch: rows that match a tail of the expression, whatever comes before them. */
    row_set open;
    size_t effort, budget;
};

static size_t count_rows(const row_set *set) {
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        count += set->items[i].end - set->items[i].first;
    return count;
}

static void add(const struct walk *walk, row_set *set, struct rows rows) {
    if (rows.first < rows.end && rows.end <= walk->suffixes->row_count)
        vector_push(set, rows);
}

static int compare_rows(const void *a, const void *b) {
    return ORDER(((const struct rows *)a)->first, ((const struct rows *)b)->first);
}

static int compare_widest_first(const void *a, const void *b) {
    return ORDER(*(const uint32_t *)b, *(const uint32_t *)a);
}

static void close_gaps(row_set *set, uint32_t widest) {
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        struct rows *last = kept ? &set->items[kept - 1] : NULL;
        if (last && set->items[i].first <= (uint64_t)last->end + widest)
            last->end = MAXIMUM(last->end, set->items[i].end);
        else
            set->items[kept++] = set->items[i];
    }
    set->count = kept;
}

static void normalize(row_set *set) {
    vector_sort(set, compare_rows);
    close_gaps(set, 0);
}

/* Normalizes a set, and if it has too many ranges, merges them across the smallest gaps. Merging only adds
 * rows. */
static void limit_ranges(struct walk *walk, row_set *set) {
    walk->effort += set->count;
    normalize(set);
    if (set->count <= MAX_RANGES)
        return;
    struct top_k widest = top_k_create(MAX_RANGES, sizeof(uint32_t), compare_widest_first);
    for (size_t i = 0; i + 1 < set->count; i++)
        top_k_offer(&widest, &(uint32_t){set->items[i + 1].first - set->items[i].end});
    close_gaps(set, *(const uint32_t *)top_k_worst(&widest));
    top_k_release(&widest);
}

static void add_all(row_set *set, const row_set *others) {
    for (size_t i = 0; i < others->count; i++)
        vector_push(set, others->items[i]);
}

static void leave_open(struct walk *walk, row_set *set) {
    add_all(&walk->open, set);
    set->count = 0;
}

/* Replaces `set` with the rows that have one of the expression's bytes before them. A space before padding
 * may be one that was left out of the text, so with `may_stay` it also leads to the same row. */
static void prepend(struct walk *walk, const struct expression *expression, row_set *set, bool may_stay) {
    uint8_t bytes[256];
    size_t count = 0;
    for (unsigned word = 0; word < COUNT_OF(expression->bytes.bits); word++)
        for (uint64_t bits = expression->bytes.bits[word] | expression->last_bytes.bits[word]; bits;
             bits &= bits - 1)
            bytes[count++] = (uint8_t)(word * 64 + (unsigned)__builtin_ctzll(bits));
    row_set result = {0};
    uint32_t firsts[256], ends[256];
    for (size_t i = 0; i < set->count; i++) {
        struct rows padding = walk->suffixes->padding;
        if (may_stay && byte_set_has(&expression->bytes, ' '))
            add(walk, &result,
                (struct rows){MAXIMUM(set->items[i].first, padding.first),
                              MINIMUM(set->items[i].end, padding.end)});
        if (count > FEW_BYTES)
            suffixes_prepend_all(walk->suffixes, set->items[i], firsts, ends);
        /* A longer character's other bytes are not followed up: few files have any. */
        for (size_t j = 0; j < count; j++)
            add(walk, byte_set_has(&expression->last_bytes, bytes[j]) ? &walk->open : &result,
                count > FEW_BYTES ? (struct rows){firsts[bytes[j]], ends[bytes[j]]}
                                  : suffixes_prepend(walk->suffixes, set->items[i], bytes[j]));
    }
    walk->effort += set->count * (count > FEW_BYTES ? EFFORT_PER_CLASS : count * EFFORT_PER_BYTE);
    limit_ranges(walk, &result);
    vector_release(set);
    *set = result;
}

static void keep_starting_with(struct walk *walk, const struct byte_set *bytes, row_set *set) {
    const uint32_t *starts = walk->suffixes->starts;
    row_set result = {0};
    for (unsigned first = 0, end = 0; first < 256; first = end + 1) {
        for (end = first; end < 256 && byte_set_has(bytes, end);)
            end++;
        for (size_t i = 0; end > first && i < set->count; i++)
            add(walk, &result,
                (struct rows){MAXIMUM(set->items[i].first, starts[first]),
                              MINIMUM(set->items[i].end, starts[end])});
    }
    normalize(&result);
    vector_release(set);
    *set = result;
}

static void step(struct walk *walk, const struct expression *expression, row_set *set);

static void step_items(struct walk *walk, const struct expression *last, row_set *set) {
    for (; last && set->count; last = last->previous)
        step(walk, last, set);
}

static void step_alternation(struct walk *walk, const struct expression *expression, row_set *set) {
    row_set result = {0}, branch = {0};
    for (const struct expression *child = expression->last; child; child = child->previous) {
        branch.count = 0;
        add_all(&branch, set);
        step(walk, child, &branch);
        add_all(&result, &branch);
    }
    limit_ranges(walk, &result);
    vector_release(&branch);
    vector_release(set);
    *set = result;
}

static void step_repetition(struct walk *walk, const struct expression *expression, row_set *set) {
    row_set result = {0};
    size_t count = count_rows(set);
    /* A set of all rows cannot grow. */
    if (expression->min == 0 && count == walk->suffixes->row_count)
        return;
    for (uint32_t round = 0; set->count; round++) {
        if (round >= expression->min)
            add_all(&result, set);
        if (round == expression->max)
            break;
        size_t before = count;
        /* Rows that are in the result already gain nothing by staying. */
        if (round >= expression->min && expression->last->operation == OPERATION_BYTE &&
            walk->effort < walk->budget)
            prepend(walk, expression->last, set, false);
        else
            step(walk, expression->last, set);
        count = count_rows(set);
        /* A few rows cost nothing to follow further, and the part before the repetition may end them. */
        bool stalled = round > 0 && round + 1 < expression->max &&
                       (double)count > (double)before * stalled_share &&
                       count * EFFORT_PER_ROW > walk->budget / 64;
        if (stalled)
            leave_open(walk, set);
    }
    limit_ranges(walk, &result);
    vector_release(set);
    *set = result;
}

static void step(struct walk *walk, const struct expression *expression, row_set *set) {
    switch (++walk->effort > walk->budget ? OPERATION_UNKNOWN : expression->operation) {
    case OPERATION_BYTE:
        prepend(walk, expression, set, true);
        break;
    case OPERATION_SEQUENCE:
        step_items(walk, expression->last, set);
        break;
    case OPERATION_ALTERNATION:
        step_alternation(walk, expression, set);
        break;
    case OPERATION_REPETITION:
        step_repetition(walk, expression, set);
        break;
    case OPERATION_FOLLOWED_BY:
        keep_starting_with(walk, &expression->bytes, set);
        break;
    case OPERATION_LINE_START:
        prepend(walk, expression, set, true);
        leave_open(walk, set);
        break;
    case OPERATION_UNKNOWN:
        leave_open(walk, set);
        break;
    }
}

struct narrowing narrow(const struct route *route, const struct suffixes *suffixes, size_t budget) {
    struct walk walk = {.suffixes = suffixes, .budget = budget};
    for (size_t i = 0; i < route->starts.count; i++) {
        row_set set = {0};
        add(&walk, &set, (struct rows){0, suffixes->row_count});
        step_items(&walk, route->starts.items[i], &set);
        leave_open(&walk, &set);
        vector_release(&set);
    }
    normalize(&walk.open);
    return (struct narrowing){walk.open, count_rows(&walk.open), walk.effort};
}

static size_t cost_from(const struct expression *start, const struct suffixes *const *samples,
                        size_t sample_count) {
    struct route route = {{&start, 1, 1}};
    size_t cost = 0;
    for (size_t i = 0; i < sample_count; i++) {
        size_t scan = effort_of_scan(samples[i]);
        struct narrowing narrowing = narrow(&route, samples[i], scan / 2);
        cost += narrowing.effort + MINIMUM(narrowing.count * EFFORT_PER_ROW, scan);
        vector_release(&narrowing.rows);
    }
    return cost;
}

static bool is_literal(const struct expression *expression) {
    return expression->operation == OPERATION_BYTE && byte_set_count(&expression->bytes) <= 2 &&
           byte_set_count(&expression->last_bytes) <= 1;
}

/* The candidates are the end, and the end of each run of literals before it. */
static const struct expression *choose_start(const struct expression *last,
                                             const struct suffixes *const *samples, size_t sample_count) {
    const struct expression *best = last;
    size_t best_cost = 0, tried = 0;
    for (const struct expression *after = last; after && after->previous && tried < MAX_STARTS;
         after = after->previous) {
        if (is_literal(after) || (!is_literal(after->previous) && after->operation != OPERATION_UNKNOWN &&
                                  after->operation != OPERATION_REPETITION))
            continue;
        best_cost = tried++ ? best_cost : cost_from(last, samples, sample_count);
        size_t cost = cost_from(after->previous, samples, sample_count);
        if (cost < best_cost) {
            best = after->previous;
            best_cost = cost;
        }
    }
    return best;
}

static void add_starts(struct route *route, const struct expression *expression,
                       const struct suffixes *const *samples, size_t sample_count) {
    bool wraps = expression->operation == OPERATION_SEQUENCE && expression->last &&
                 !expression->last->previous && expression->last->operation == OPERATION_ALTERNATION;
    if (expression->operation == OPERATION_ALTERNATION || wraps) {
        for (const struct expression *child = expression->last; child; child = child->previous)
            add_starts(route, child, samples, sample_count);
    } else {
        vector_push(&route->starts, expression->operation == OPERATION_SEQUENCE
                                        ? choose_start(expression->last, samples, sample_count)
                                        : expression);
    }
}

struct route route_choose(const struct expression *root, const struct suffixes *const *samples,
                          size_t sample_count) {
    struct route route = {0};
    add_starts(&route, root, samples, sample_count);
    return route;
}
