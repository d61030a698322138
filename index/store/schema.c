#include "index/store/schema.h"

#include "index/base/strings.h"
#include "index/store/db/index_dir.h"
#include "index/store/db/meta.h"
#include "index/store/text/terms.h"
#include "index/store/text/tokenizer.h"

static const char tables[] =
    /* The meta table; `id` is an enum meta_key. */
    "CREATE TABLE facts (id INTEGER PRIMARY KEY, value INTEGER NOT NULL);"

    /* One row for each file that was listed. New contents get a new id, and no id is used twice. */
    "CREATE TABLE files ("
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  path BLOB NOT NULL UNIQUE,"                        /* root-relative */
    "  size INTEGER, modified INTEGER, identity INTEGER," /* struct stamp */
    "  hash INTEGER," /* of the decoded text; 0 has the file analyzed again */
    "  is_text INTEGER,"
    "  problem TEXT,"                        /* why the file, or its symbols, were skipped */
    "  language TEXT, standing INTEGER,"     /* `standing` is an enum file_class */
    "  prose INTEGER, prose_length INTEGER," /* an enum prose_type; see struct prose */
    "  member INTEGER," /* of an archive or a binary, whose own path comes before its MEMBER_MARK */

    "  kinds INTEGER,"                 /* a kind_set */
    "  symbols INTEGER,"               /* how many, without parameters and locals */
    "  indexed INTEGER,"               /* nanoseconds since the epoch */
    "  segment INTEGER, slot INTEGER," /* where its symbols are; segment 0 for none */
    "  regex_segment INTEGER DEFAULT 0,"
    "  changed INTEGER, revision INTEGER," /* when the file last changed; when anything in this row did */
    /* NULL until the file has terms. */
    "  name_tokens INTEGER, definition_tokens INTEGER, content_tokens INTEGER,"
    "  marks BLOB);" /* see page_marks.h */
    "CREATE INDEX files_by_segment ON files (segment) WHERE segment;"
    "CREATE INDEX files_by_regex_segment ON files (regex_segment) WHERE is_text;"
    "CREATE INDEX files_by_change ON files (changed) WHERE is_text;"
    "CREATE INDEX files_with_problems ON files (path) WHERE problem IS NOT NULL;"
    "CREATE INDEX files_without_terms ON files (id) WHERE is_text AND content_tokens IS NULL;"

    /* Files that are gone but still have terms. Their pages stay until those are deleted. */
    "CREATE TABLE retired (id INTEGER PRIMARY KEY, path BLOB NOT NULL, language TEXT, size INTEGER, prose "
    "INTEGER);"

    "CREATE TABLE pages (id INTEGER PRIMARY KEY, symbols BLOB, text BLOB);"

    "CREATE TABLE chunks (id INTEGER PRIMARY KEY, first INTEGER, end INTEGER, packed BLOB);"
    "CREATE TABLE labels (name TEXT, file INTEGER, number INTEGER, words TEXT, text TEXT, place BLOB,"
    "  PRIMARY KEY (name, file, number)) WITHOUT ROWID;"
    "CREATE INDEX labels_by_file ON labels (file);"
    /* See struct commit. */
    "CREATE TABLE commits (key TEXT PRIMARY KEY, time INTEGER, author_words TEXT, message_words TEXT,"
    "  author TEXT, message TEXT, paths BLOB);"
    "CREATE TABLE vocabulary ("
    "  characters INTEGER, word TEXT, files INTEGER, PRIMARY KEY (characters, word)) WITHOUT ROWID;"

    /* The symbol segments. `dead` has a bit for each slot whose file has been replaced or removed, low bits
     * first. `identity` is from the struct stamp of the segment's file. */
    "CREATE TABLE segments ("
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, symbols INTEGER, live_symbols INTEGER, dead BLOB, identity "
    "INTEGER);"

    "CREATE TABLE regex_segments ("
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, bytes INTEGER, live_bytes INTEGER, live_files INTEGER,"
    "  identity INTEGER);"

    /* The import graph. A row outlives changes to its file; see graph/vertices.h. `wants`, as a column and as
     * a table, holds the lookup keys of each vertex. */
    "CREATE TABLE vertices ("
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, path BLOB NOT NULL UNIQUE, language TEXT, label TEXT,"
    "  stem INTEGER, folder INTEGER," /* the word keys that the file is found under; `folder` may be NULL */
    "  exports INTEGER, stale INTEGER,"
    "  edges BLOB, wants BLOB, imports BLOB);"
    "CREATE INDEX vertices_by_stem ON vertices (stem);"
    "CREATE INDEX vertices_by_folder ON vertices (folder) WHERE folder IS NOT NULL;"
    "CREATE INDEX stale_vertices ON vertices (id) WHERE stale;"
    "CREATE TABLE wants (key INTEGER, vertex INTEGER, PRIMARY KEY (key, vertex)) WITHOUT ROWID;"
    /* See struct prepared_query. */
    "CREATE TABLE prepared ("
    "  id INTEGER PRIMARY KEY, key TEXT UNIQUE, text TEXT, conjuncts BLOB,"
    "  revision INTEGER DEFAULT 0, complete INTEGER DEFAULT 1, recorded INTEGER DEFAULT 0);"
    "CREATE TABLE prepared_files (prepared INTEGER, file INTEGER, PRIMARY KEY (prepared, file)) WITHOUT "
    "ROWID;"
    "CREATE INDEX prepared_files_by_file ON prepared_files (file);"
    "CREATE TRIGGER match_added AFTER INSERT ON prepared_files BEGIN"
    "  UPDATE prepared SET recorded = 0 WHERE id = new.prepared AND recorded; END;"
    "CREATE TRIGGER match_removed AFTER DELETE ON prepared_files BEGIN"
    "  UPDATE prepared SET recorded = 0 WHERE id = old.prepared AND recorded; END;"

    "CREATE TRIGGER file_removed AFTER DELETE ON files BEGIN"
    "  DELETE FROM prepared_files WHERE file = old.id;"
    "  DELETE FROM labels WHERE file = old.id;"
    "  UPDATE regex_segments SET live_bytes = live_bytes - old.size, live_files = live_files - 1"
    "    WHERE id = old.regex_segment;"
    "  DELETE FROM regex_segments WHERE id = old.regex_segment AND live_files = 0; END;";

/* What has been added since format 1. The first writer adds it to an older database, which then has the very
 * schema of a new one. */
static const char added_tables[] =
    /* See pages.h. */
    "CREATE TABLE IF NOT EXISTS linked_pages (id INTEGER PRIMARY KEY, segment INTEGER, link BLOB, symbols "
    "BLOB);"
    /* See macros.h. */
    "CREATE TABLE IF NOT EXISTS macros (path BLOB PRIMARY KEY, definitions BLOB);"
    "CREATE TABLE IF NOT EXISTS macro_uses (file INTEGER PRIMARY KEY, names BLOB);"
    /* The files whose stored text is not their bytes; `how` is an enum transcoding. */
    "CREATE TABLE IF NOT EXISTS transcoded (file INTEGER PRIMARY KEY, how INTEGER);"
    "CREATE INDEX IF NOT EXISTS files_without_text ON files (path) WHERE NOT is_text;";

static void set_format(struct database *database) {
    char *version = string_format("PRAGMA user_version = %d", INDEX_FORMAT);
    database_script(database, version);
    free(version);
}

static void create_tables(struct database *database) {
    database_begin(database, DATABASE_WRITE);
    database_script(database, tables);
    terms_create(database);
    for (int64_t key = 0; key < META_COUNT; key++)
        database_run(database, "INSERT INTO facts VALUES (?, 0)", "i", key);
    meta_set(database, META_RECORDS_TRANSCODING, 1);
    set_format(database);
}

void schema_upgrade(struct database *database) {
    if (database_ask(database, "PRAGMA user_version", "") == INDEX_FORMAT)
        return;
    /* Format 1 has regex segments of another layout, but they hold nothing that its pages do not. */
    database_script(database,
                    "UPDATE files SET regex_segment = 0 WHERE regex_segment; DELETE FROM regex_segments");
    set_format(database);
}

static struct database *open_since(int64_t oldest_format, const char *generation, enum database_access access,
                                   struct error *error) {
    struct database *database = database_open(generation, access, error);
    if (!database)
        return NULL;
    terms_register(database);
    if (access == DATABASE_CREATE)
        create_tables(database);
    int64_t format = database_ask(database, "PRAGMA user_version", "");
    if (format < oldest_format || format > INDEX_FORMAT)
        database_damaged(database, "or foreign contents");
    if (access != DATABASE_READ)
        database_script(database, added_tables);
    bool done = database_end(database, error);
    if (done)
        database_track(database);
    if (done && database_end(database, error))
        return database;
    database_close(database);
    return NULL;
}

struct database *schema_open(const char *generation, enum database_access access, struct error *error) {
    return open_since(INDEX_FORMAT, generation, access, error);
}

struct database *schema_open_any(const char *generation, struct error *error) {
    return open_since(OLDEST_INDEX_FORMAT, generation, DATABASE_WRITE, error);
}
