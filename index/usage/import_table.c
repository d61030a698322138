#include "index/usage/import_table.h"

#include "index/analyze/lang/file_class.h"
#include "index/analyze/mentions.h"
#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/source/git.h"
#include "index/store/importance/priors.h"

enum {
    /* A module system passes a name on through this many files at most, as far as counting follows it. */
    MAX_HOPS = 4,
    MAX_REACHED = 4000,
};

/* Remembers, for each folder, whether it lies in a nested work tree. */
struct worktree_cache {
    const char *root;
    struct table folders; /* to the cache itself for yes, and to its root for no */
};

static bool is_in_worktree(struct worktree_cache *cache, const char *path, size_t folder_length) {
    if (!folder_length)
        return false;
    void *known = table_get(&cache->folders, path, folder_length);
    if (known)
        return known == cache;
    const char *slash = memrchr(path, '/', folder_length);
    char *folder = string_format("%s/%.*s", cache->root, (int)folder_length, path);
    bool is_inside = is_in_worktree(cache, path, slash ? (size_t)(slash - path) : 0) ||
                     git_is_linked_worktree(folder, cache->root);
    table_put(&cache->folders, path, folder_length, is_inside ? (void *)cache : (void *)cache->root);
    free(folder);
    return is_inside;
}

static void name_modules(struct usage_file *file) {
    const char *name = path_name(file->path);
    file->module_names[0] = mention_qualifier(name, strcspn(name, "."));
    for (size_t i = 1; i < COUNT_OF(file->module_names) && name > file->path; i++) {
        const char *end = name - 1, *slash = memrchr(file->path, '/', (size_t)(end - file->path));
        name = slash ? slash + 1 : file->path;
        file->module_names[i] = mention_qualifier(name, (size_t)(end - name));
    }
}

static void load_files(struct import_table *table, struct database *database, const char *root) {
    struct worktree_cache worktrees = {root, {0}};
    for (sqlite3_stmt *rows = database_query(
             database, "SELECT id, symbols, path, language, standing FROM files WHERE is_text ORDER BY id",
             "");
         database_step(database, rows);) {
        struct usage_file file = {.id = sqlite3_column_int64(rows, 0),
                                  .symbols = sqlite3_column_int64(rows, 1),
                                  .path = arena_copy_text(&table->arena, database_text(rows, 2)),
                                  .language = arena_copy_text(&table->arena, database_text(rows, 3)),
                                  .is_source = sqlite3_column_int(rows, 4) == FILE_CLASS_SOURCE};
        size_t folder_length = path_folder_length(file.path);
        file.key = prior_file_key(file.path);
        file.dialect = dialect_of(file.language);
        file.dialect_hash = dialect_hash(file.dialect, file.language);
        file.system = module_system_of(file.language);
        file.folder = (uint32_t)hash_bytes(file.path, folder_length);
        file.is_copy = is_in_worktree(&worktrees, file.path, folder_length);
        file.stands_for_folder = file.system && !file.system->folder_is_package &&
                                 modules_words_of(file.path, file.language).count > 1;
        name_modules(&file);
        vector_push(&table->files, file);
    }
    table_release(&worktrees.folders);
    for (size_t i = 0; i < table->files.count; i++)
        table_put(&table->by_path, table->files.items[i].path, strlen(table->files.items[i].path),
                  &table->files.items[i]);
}

struct stored_vertex {
    int64_t id;
    struct usage_file *file;
    struct cursor edges;
};

static void load_imports(struct import_table *table, struct database *database) {
    VECTOR(struct stored_vertex) vertices = {0};
    struct arena arena = {0};
    for (sqlite3_stmt *rows =
             database_query(database, "SELECT id, path, edges FROM vertices ORDER BY id", "");
         database_step(database, rows);) {
        struct usage_file *file = (struct usage_file *)import_table_find(table, database_text(rows, 1));
        struct buffer edges = database_blob(rows, 2);
        if (file)
            vector_push(&vertices, (struct stored_vertex){
                                       sqlite3_column_int64(rows, 0), file,
                                       cursor_over(arena_copy(&arena, buffer_text(&edges), edges.length),
                                                   edges.length)});
    }
    for (size_t i = 0; i < vertices.count; i++) {
        struct stored_vertex *from = &vertices.items[i];
        from->file->first_import = (uint32_t)table->imports.count;
        while (cursor_has_more(&from->edges)) {
            int64_t id = (int64_t)cursor_varint(&from->edges);
            size_t to = 0;
            SEEK_FIRST(to, vertices.count, vertices.items[to].id >= id);
            if (to == vertices.count || vertices.items[to].id != id || to == i)
                continue;
            vector_push(&table->imports, (uint32_t)(vertices.items[to].file - table->files.items));
            vertices.items[to].file->importers += !from->file->is_copy;
            from->file->import_count++;
        }
    }
    arena_release(&arena);
    vector_release(&vertices);
}

void import_table_load(struct import_table *table, struct database *database, const char *root) {
    *table = (struct import_table){0};
    load_files(table, database, root);
    load_imports(table, database);
}

void import_table_release(struct import_table *table) {
    vector_release(&table->files);
    vector_release(&table->imports);
    table_release(&table->by_path);
    arena_release(&table->arena);
}

const struct usage_file *import_table_find(const struct import_table *table, const char *path) {
    return table_get(&table->by_path, path, strlen(path));
}

bool import_table_has_edge(const struct import_table *table, uint32_t from, uint32_t to) {
    const struct usage_file *file = &table->files.items[from];
    for (uint32_t i = 0; i < file->import_count; i++)
        if (table->imports.items[file->first_import + i] == to)
            return true;
    return false;
}

static void add_imports(struct reach_map *map, const struct import_table *table, uint32_t from,
                        enum reach reach) {
    const struct usage_file *file = &table->files.items[from];
    for (uint32_t i = 0; i < file->import_count; i++) {
        uint32_t to = table->imports.items[file->first_import + i];
        if (!map->reaches[to]) {
            map->reaches[to] = (uint8_t)reach;
            vector_push(&map->reached, to);
        }
    }
}

void reach_map_fill(struct reach_map *map, const struct import_table *table, uint32_t from) {
    if (!map->reaches)
        map->reaches = memory_allocate(table->files.count, 1);
    while (map->reached.count)
        map->reaches[map->reached.items[--map->reached.count]] = REACH_NONE;
    add_imports(map, table, from, REACH_IMPORTED);
    const struct module_system *system = table->files.items[from].system;
    /* A package's imports are its own affair. Elsewhere any file may pass names on, and an index file is
     * there to. */
    size_t next = 0;
    for (int hop = 2; system && !system->folder_is_package && hop <= MAX_HOPS; hop++)
        for (size_t end = map->reached.count; next < end && map->reached.count < MAX_REACHED; next++)
            if (hop == 2 || table->files.items[map->reached.items[next]].stands_for_folder)
                add_imports(map, table, map->reached.items[next], REACH_INDIRECT);
}

void reach_map_release(struct reach_map *map) {
    free(map->reaches);
    vector_release(&map->reached);
}
