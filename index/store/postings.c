#include "index/store/postings.h"

#define VISIT_TYPE "tagseek_visit"

enum { CHECKED_POSITIONS = 64 };

struct postings {
    postings_visitor *visitor;
    void *context;
    const Fts5ExtensionApi *api;
    Fts5Context *row;
    int checks_left; /* see struct walker; negative after one has failed */
};

static void visit_row(const Fts5ExtensionApi *api, Fts5Context *row, sqlite3_context *result, int count,
                      sqlite3_value **arguments) {
    (void)result;
    struct postings *postings = count == 1 ? sqlite3_value_pointer(arguments[0], VISIT_TYPE) : NULL;
    if (!postings)
        return;
    postings->api = api;
    postings->row = row;
    postings->visitor(postings->context, api->xRowid(row), postings);
}

void postings_register(fts5_api *api) {
    api->xCreateFunction(api, "visit", NULL, visit_row, NULL);
}

void postings_append_token(struct buffer *expression, const char *token, bool is_prefix) {
    buffer_format(expression, "\"%c%s\"%s", TOKEN_NEXT, token, is_prefix ? "*" : "");
}

void postings_search(struct database *database, const char *expression, postings_visitor *visitor,
                     void *context) {
    struct postings postings = {.visitor = visitor, .context = context, .checks_left = CHECKED_POSITIONS};
    /* The function yields NULL, so the whole search is one step that returns no row. */
    sqlite3_stmt *statement = database_query(
        database, "SELECT 1 FROM terms WHERE terms MATCH ? AND visit(terms, ?)", "t", expression);
    if (statement)
        sqlite3_bind_pointer(statement, 2, &postings, VISIT_TYPE, NULL);
    database_number(database, statement);
}

bool postings_exist(struct database *database, const char *expression) {
    return database_ask(database, "SELECT 1 FROM terms WHERE terms MATCH ?", "t", expression);
}

/* Steps through one position list. FTS5's own step is a call through a table for each position, which was
 * half of the time for a common word. Its iterator holds the bytes that are left, in the list's format on
 * disk: big-endian varints, each a position less the one before plus 2, or a 1 and then a new column. The
 * iterator is documented as opaque, so the first positions of each search are read both ways and compared,
 * and FTS5's way is kept if they differ. */
struct walker {
    struct postings *postings;
    Fts5PhraseIter iterator;
    int column, position; /* the column is negative at the end */
};

static inline uint32_t read_varint(Fts5PhraseIter *bytes) {
    uint32_t value = 0;
    for (unsigned char byte = 0x80; byte >= 0x80 && bytes->a < bytes->b;) {
        byte = *bytes->a++;
        value = value << 7 | (byte & 0x7f);
    }
    return value;
}

static inline void step_directly(struct walker *walker) {
    uint32_t value = read_varint(&walker->iterator), position = (uint32_t)walker->position;
    if (value == 1) {
        walker->column = (int)read_varint(&walker->iterator);
        value = read_varint(&walker->iterator);
        position = 0;
    }
    walker->column = value < 2 ? -1 : walker->column;
    walker->position = (int)(position + value - 2);
}

static struct walker step_with_check(struct walker walker) {
    struct postings *postings = walker.postings;
    struct walker direct = walker;
    postings->api->xPhraseNext(postings->row, &walker.iterator, &walker.column, &walker.position);
    if (postings->checks_left < 0)
        return walker;
    step_directly(&direct);
    bool same = direct.column == walker.column && (walker.column < 0 || direct.position == walker.position);
    postings->checks_left = same ? postings->checks_left - 1 : -1;
    return walker;
}

static inline bool step(struct walker *walker) {
    if (walker->postings->checks_left)
        *walker = step_with_check(*walker);
    else
        step_directly(walker);
    return (unsigned)walker->column < COLUMN_COUNT;
}

static struct walker start_walk(struct postings *postings, size_t index) {
    struct walker walker = {postings, {0}, -1, 0};
    postings->api->xPhraseFirst(postings->row, (int)index, &walker.iterator, &walker.column,
                                &walker.position);
    return walker;
}

void postings_read(struct postings *postings, size_t index, spot_list *spots) {
    struct walker walker = start_walk(postings, index);
    if ((unsigned)walker.column >= COLUMN_COUNT)
        return;
    vector_reserve(spots, spots->count + 1 + (size_t)(walker.iterator.b - walker.iterator.a));
    for (bool more = true; more; more = step(&walker))
        vector_push(spots, SPOT(walker.column, (uint32_t)walker.position));
}

size_t postings_count(struct postings *postings, struct column_count counts[COLUMN_COUNT]) {
    struct walker walker = start_walk(postings, 0);
    size_t columns = 0;
    while ((unsigned)walker.column < COLUMN_COUNT && columns < COLUMN_COUNT) {
        struct column_count counted = {(uint32_t)walker.column, 1, (uint32_t)walker.position};
        while (step(&walker) && (uint32_t)walker.column == counted.column)
            counted.count++;
        counts[columns++] = counted;
    }
    return columns;
}

size_t postings_size(struct postings *postings, size_t index) {
    struct walker walker = start_walk(postings, index);
    return walker.column < 0 ? 0 : 1 + (size_t)(walker.iterator.b - walker.iterator.a);
}
