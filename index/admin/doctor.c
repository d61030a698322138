/* The checks of `tagseek doctor`: of the taggers, of SQLite and other libraries, and of a workspace's index.
 */
#include "index/analyze/tree_sitter.h"
#include "index/base/os/path.h"
#include "index/source/charset.h"
#include "index/source/fetch/certificates.h"
#include "index/source/history/history.h"
#include "index/store/db/segment_files.h"
#include "index/workspace/workspace.h"

#include <dlfcn.h>
#include <unistd.h>

bool check_ctags(const struct index_settings *settings, struct buffer *report, struct error *error) {
    struct catalog *catalog = catalog_probe(settings->ctags_path, NULL, NULL, error);
    if (!catalog)
        return false;
    buffer_format(report, "%s (%s)", catalog_version(catalog), catalog_program(catalog));
    catalog_destroy(catalog);
    return true;
}

bool check_grammars(const struct engine *engine, struct buffer *report, struct error *error) {
    if (!tree_sitter_program()) {
        buffer_format(
            report,
            "none, as " TREE_SITTER_TAGGER_NAME " is not installed. %s are left to ctags, which misses "
            "many class members and lists locals as symbols. Build with libtree-sitter and npm to get it",
            tree_sitter_languages);
        return true;
    }
    struct buffer sample = {0};
    buffer_append_text(&sample, "class Sample {}");
    char *scratch_folder = path_join(engine_index_folder(engine), "scratch");
    struct taggers taggers = taggers_create(scratch_folder);
    struct tagging tagging = {.taggers = &taggers,
                              .timeout = 10,
                              .file_name = "sample.ts",
                              .text = &sample,
                              .language.name = "TypeScript"};
    struct error cause = {.message = "it finds nothing"};
    bool works = tag_with_tree_sitter(&tagging, &cause) && tagging.symbols.list.count;
    symbols_release(&tagging.symbols);
    taggers_release(&taggers);
    free(scratch_folder);
    buffer_release(&sample);
    buffer_format(report, "tree-sitter for %s (%s)", tree_sitter_languages, tree_sitter_program());
    return works ||
           error_set(error, ERROR_FAILED,
                     "%s fails on a sample (%s), so %s are left to ctags. Install the one that was built "
                     "with this tagseek.",
                     tree_sitter_program(), cause.message, tree_sitter_languages);
}

bool check_sqlite(struct buffer *report, struct error *error) {
    if (!sqlite3_compileoption_used("ENABLE_FTS5") || !sqlite3_threadsafe())
        return error_set(error, ERROR_FAILED, "SQLite %s was built without FTS5 or without threads",
                         sqlite3_libversion());
    buffer_format(report, "SQLite %s with FTS5", sqlite3_libversion());
    return true;
}

bool check_libraries(struct buffer *report, struct error *error) {
    static const struct {
        const char *soname, *use;
    } libraries[] = {{SONAME_archive, "archives and exports"},
                     {SONAME_git2, "reading Git's history"},
                     {SONAME_curl, "downloads"},
                     {SONAME_uchardet, "guessing encodings"}};
    for (size_t i = 0; i < COUNT_OF(libraries); i++) {
        if (dlopen(libraries[i].soname, RTLD_LAZY))
            buffer_format(report, "%s; ", libraries[i].soname);
        else
            buffer_format(report, "no library for %s (%s); ", libraries[i].use, dlerror());
    }
    if (!charset_is_known("CP932"))
        buffer_append_text(report,
                           "no legacy encodings, as the C library's gconv modules are not installed; ");
    char *certificates = certificates_file();
    bool done = !certificates || access(certificates, R_OK) == 0 ||
                error_set_system(error, "read the certificates in SSL_CERT_FILE,", certificates);
    buffer_format(report, "HTTPS trusts %s", certificates ? certificates : "what libcurl does");
    free(certificates);
    return done;
}

static bool accept_any(void *context, const char *key) {
    (void)context;
    (void)key;
    return true;
}

static bool report_commit(void *report, const struct commit *commit, const struct buffer *paths) {
    (void)paths;
    buffer_format(report, "the newest commit is %s", commit->key);
    return true;
}

bool check_history(const char *root, const struct index_settings *settings, struct buffer *report,
                   struct error *error) {
    struct history_request request = {root,
                                      MINIMUM(settings->history_depth, 1),
                                      settings->history_from_servers,
                                      .accepts = accept_any,
                                      .take = report_commit,
                                      .context = report};
    bool done = history_read(&request, error);
    if (!report->length)
        buffer_append_text(report, request.depth ? "no commits" : "not read, as historyDepth is 0");
    return done;
}

bool check_index(struct workspace *workspace, struct buffer *report, struct error *error) {
    struct snapshot snapshot;
    if (!snapshot_open(&snapshot, workspace->readers, error))
        return false;
    struct database *database = snapshot.database;
    if (database) {
        if (!database_ask(database, "SELECT quick_check = 'ok' FROM pragma_quick_check", ""))
            database_damaged(database, "tables");
        segment_files_verify(database);
    }
    buffer_format(report, "%s, in %s", database ? "intact" : "not built yet", workspace->index_dir);
    return snapshot_close(&snapshot, error);
}
