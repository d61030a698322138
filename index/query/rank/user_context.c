#include "index/query/rank/user_context.h"

#include "index/analyze/lang/dialect.h"
#include "index/analyze/text/path_words.h"
#include "index/base/os/path.h"
#include "index/saved/tables/picks.h"

#include <math.h>

enum {
    SAME_FILE = 5 * POINT,
    IMPORTED_FILE = 3 * POINT,
    SAME_FOLDER = 2 * POINT,
    BELOW_FOLDER = 3 * POINT / 2,
    /* For a command, the current folder is all that is known of the user, so it counts for more. */
    CURRENT_FOLDER = 2 * POINT,
    SAME_LANGUAGE = POINT,
    MAX_IMPORTS = 200,
};

struct known_context_file {
    uint64_t key;
    int nearness;
    double weight;   /* of the picks of the file and of its symbols */
    int picks;       /* the signal that they give all its symbols */
    int best_symbol; /* the highest signal of a picked symbol in it */
};

struct picked_symbol {
    uint64_t key;
    int picks;
};

static size_t filter_bit(const struct user_context *context, uint64_t key) {
    return key % (COUNT_OF(context->filter) * 64);
}

static const struct known_context_file *find_file(const struct user_context *context, uint64_t key) {
    return bitset_has(context->filter, filter_bit(context, key))
               ? table_get(&context->files, &key, sizeof key)
               : NULL;
}

static struct known_context_file *claim_file(struct user_context *context, const char *path) {
    uint64_t key = prior_file_key(path);
    struct known_context_file *file = table_get(&context->files, &key, sizeof key);
    if (!file) {
        file = arena_allocate(&context->arena, sizeof *file);
        file->key = key;
        table_put(&context->files, &file->key, sizeof key, file);
        bitset_add(context->filter, filter_bit(context, key));
    }
    return file;
}

void user_context_set_place(struct user_context *context, const char *path, bool is_folder) {
    /* Being at the root says nothing of what a command's user wants. */
    if (is_folder && !*path)
        return;
    context->folder_length = is_folder ? strlen(path) : path_folder_length(path);
    context->folder = arena_copy(&context->arena, path, context->folder_length);
    context->depth = path_depth(path) + is_folder;
    context->is_folder = is_folder;
    /* path_words_of() looks up to two bytes beyond a word's start, so it has to see the slash. */
    char *prefix = string_format("%s/", context->folder);
    context->folder_words = context->folder_length ? path_words_of(prefix) : 0;
    free(prefix);
    if (!is_folder)
        claim_file(context, path)->nearness = SAME_FILE;
}

void user_context_add_import(struct user_context *context, const char *path) {
    struct known_context_file *file = claim_file(context, path);
    file->nearness = MAXIMUM(file->nearness, (int)IMPORTED_FILE);
}

/* In steps of a tenth of a point, so that the order of a list does not drift from one keystroke to the next.
 */
static int points_of_weight(double weight, double factor, double max) {
    return (int)lround(10 * fmin(factor * log2(1 + weight), max)) * (POINT / 10);
}

void user_context_add_pick(struct user_context *context, const struct pick *pick) {
    struct known_context_file *file = claim_file(context, pick->path);
    file->weight += pick->weight;
    file->picks = points_of_weight(file->weight, 1, 3);
    if (!*pick->name)
        return;
    struct picked_symbol *symbol = arena_allocate(&context->arena, sizeof *symbol);
    *symbol = (struct picked_symbol){file->key + hash_bytes(pick->name, strlen(pick->name)),
                                     points_of_weight(pick->weight, 4, 12)};
    file->best_symbol = MAXIMUM(file->best_symbol, symbol->picks);
    table_put(&context->symbols, &symbol->key, sizeof symbol->key, symbol);
}

void user_context_release(struct user_context *context) {
    table_release(&context->files);
    table_release(&context->symbols);
    arena_release(&context->arena);
}

/* Adds the document's imports, and returns its dialect; 0 if it is not in the index. */
static uint32_t read_document(struct user_context *context, const struct view *view, const char *path) {
    struct graph *graph = view_graph(view);
    struct vertex *vertex = graph_find(graph, path);
    const vertex_list *imports = vertex ? graph_edges(graph, vertex) : &(vertex_list){0};
    for (size_t i = 0; i < MINIMUM(imports->count, (size_t)MAX_IMPORTS); i++)
        user_context_add_import(context, imports->items[i]->path);
    uint32_t dialect =
        vertex && *vertex->language ? dialect_hash(dialect_of(vertex->language), vertex->language) : 0;
    graph_destroy(graph);
    return dialect;
}

struct user_context *user_contexts_open(const struct view *views, const struct source *sources, size_t count,
                                        const struct user_place *place) {
    struct user_context *contexts = memory_allocate(count, sizeof *contexts);
    uint32_t dialect = 0;
    if (place->path && *place->path != '/' && place->source < count) {
        user_context_set_place(&contexts[place->source], place->path, place->is_folder);
        dialect = place->is_folder
                      ? 0
                      : read_document(&contexts[place->source], &views[place->source], place->path);
    }
    for (size_t i = 0; i < count; i++) {
        contexts[i].dialect = dialect;
        pick_list picks = picks_read(sources[i].uses_picks ? sources[i].workspace->data_folder : NULL,
                                     clock_wall(), &contexts[i].arena);
        for (size_t j = 0; j < picks.count; j++)
            user_context_add_pick(&contexts[i], &picks.items[j]);
        vector_release(&picks);
    }
    return contexts;
}

void user_contexts_close(struct user_context *contexts, size_t count) {
    for (size_t i = 0; i < count; i++)
        user_context_release(&contexts[i]);
    free(contexts);
}

/* Rules most files out without reading their path. */
static inline bool may_be_in_folder(const struct user_context *context, const struct file_summary *file) {
    return context->folder && (file->path_words & context->folder_words) == context->folder_words &&
           (context->folder_length ? file->depth >= context->depth : !file->depth);
}

/* `path` is read only if may_be_in_folder(). */
static inline int nearness_of(const struct user_context *context, const struct file_summary *file,
                              const struct known_context_file *known, const char *path) {
    int nearness = 0;
    if (may_be_in_folder(context, file) &&
        (!context->folder_length || (strncmp(path, context->folder, context->folder_length) == 0 &&
                                     path[context->folder_length] == '/')))
        nearness = (file->depth == context->depth ? SAME_FOLDER : BELOW_FOLDER) +
                   (context->is_folder ? CURRENT_FOLDER : 0);
    return MAXIMUM(nearness, known ? known->nearness : 0) +
           (file->dialect == context->dialect ? SAME_LANGUAGE : 0);
}

int user_context_nearness(const struct user_context *context, const struct file_summary *file,
                          const char *path) {
    return nearness_of(context, file, find_file(context, file->key), path);
}

int user_context_picks(const struct user_context *context, const struct file_summary *file,
                       uint64_t name_hash) {
    const struct known_context_file *known = find_file(context, file->key);
    if (!known)
        return 0;
    if (!name_hash)
        return points_of_weight(known->weight, 4, 12);
    const struct picked_symbol *symbol =
        table_get(&context->symbols, &(uint64_t){file->key + name_hash}, sizeof(uint64_t));
    return known->picks + (symbol ? symbol->picks : 0);
}

void user_context_bound(const struct user_context *context, const struct segment *segment,
                        const struct impacts *impacts, int bounds[SLOT_RANGES]) {
    memset(bounds, 0, SLOT_RANGES * sizeof *bounds);
    if (!context->folder && !context->dialect && !context->files.count)
        return;
    for (uint32_t slot = 0, range = 0; slot < impacts->file_count; slot++) {
        const struct file_summary *file = &impacts->files[slot];
        const struct known_context_file *known = find_file(context, file->key);
        int bound = nearness_of(context, file, known,
                                may_be_in_folder(context, file) ? segment_path(segment, slot) : "") +
                    (known ? known->picks + known->best_symbol : 0);
        /* slot_range(), without a division for each file. */
        while ((uint64_t)slot * SLOT_RANGES >= (uint64_t)(range + 1) * impacts->file_count)
            range++;
        bounds[range] = MAXIMUM(bounds[range], bound);
    }
}
