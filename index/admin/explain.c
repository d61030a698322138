/* Says why a path is or is not in a workspace's index, for `tagseek why` and for choosing a command's root.
 */
#include "index/analyze/analyzer.h"
#include "index/base/os/path.h"
#include "index/source/document.h"
#include "index/source/walk.h"
#include "index/store/db/meta.h"
#include "index/store/files.h"
#include "index/workspace/workspace.h"

char *workspace_rule_against(const char *root, const struct index_settings *settings, const char *folder,
                             bool or_its_files) {
    char *path = path_join(folder, or_its_files ? IGNORE_ANY_NAME : "");
    char *rule =
        walk_explain(&(struct tree){.root = root, .exclude = &settings->exclude}, path, !or_its_files);
    free(path);
    return rule;
}

static void keep_out(struct path_report *report, char *reason) {
    report->reason = arena_copy_text(&report->arena, reason);
    free(reason);
}

static char *explain_link(const char *root, const char *link) {
    char *target = realpath(link, NULL);
    const char *inside = target ? path_below(root, target) : NULL;
    char *reason = !target  ? string_copy("a symbolic link that leads nowhere")
                   : inside ? string_format("a symbolic link to %s, which counts under its own name",
                                            *inside ? inside : ".")
                            : string_format("a symbolic link to %s, outside the workspace; the followLinks "
                                            "setting follows those, each target once",
                                            target);
    free(target);
    return reason;
}

/* The reason if `path`, or a folder on the way to it, is a link. */
static char *explain_links(const char *root, const char *path) {
    char *absolute = path_join(root, path), *reason = NULL;
    for (char *end = absolute + strlen(root); !reason && *end;) {
        end = strchrnul(end + 1, '/');
        char *prefix = memory_copy(absolute, (size_t)(end - absolute)), *text = NULL;
        struct stat status;
        if (lstat(prefix, &status) == 0 && S_ISLNK(status.st_mode))
            text = explain_link(root, prefix);
        reason = !text  ? NULL
                 : *end ? string_format("%s is %s", path_below(root, prefix), text)
                        : string_copy(text);
        free(text);
        free(prefix);
    }
    free(absolute);
    return reason;
}

static void describe_text(struct workspace *workspace, const struct index_settings *settings,
                          const char *path, const struct document *document, struct path_report *report) {
    const struct catalog *catalog = engine_catalog(workspace->engine, settings, false, NULL);
    report->encoding = arena_copy_text(&report->arena, document->encoding);
    report->analyzer = analyzer_describe(catalog, path, &document->text);
}

/* For a file that the rules admit, but that has no text in the index. */
static char *explain_contents(const struct document *document, const char *problem, bool is_listed,
                              int64_t file_limit) {
    if (problem)
        return string_copy(problem);
    if (!is_listed && file_limit)
        return string_format("the workspace has more than the %lld files of the maxFiles setting, and the "
                             "deepest are left out",
                             (long long)file_limit);
    return string_copy(
        document->state == DOCUMENT_BINARY ? "binary: it has a NUL, or the signature of a binary format"
        : document->state == DOCUMENT_PACKED
            ? "an archive or a binary, with no members that the archives and binaries settings admit"
        : document->state == DOCUMENT_ABSENT ? "not a regular file"
        : document->state != DOCUMENT_TEXT   ? document->problem.message
                                             : "not indexed yet");
}

static void explain_file(struct workspace *workspace, struct database *database,
                         const struct index_settings *settings, const char *path,
                         struct path_report *report) {
    struct file_facts facts =
        database ? files_describe(database, path, &report->arena) : (struct file_facts){0};
    struct document document;
    document_read(&document, workspace->root, path, settings->max_file_size, settings->encoding,
                  settings->follows_links ? FILE_FOLLOW_LINKS : FILE_REFUSE_LINKS);
    report->members = facts.members;
    if (facts.is_text || facts.members) {
        report->is_indexed = true;
        report->reason = facts.problem;
        report->language = facts.language;
        report->symbols = facts.symbols;
        if (facts.is_text && document.state == DOCUMENT_TEXT)
            describe_text(workspace, settings, path, &document, report);
    } else {
        keep_out(report, explain_contents(&document, facts.problem, facts.exists,
                                          database ? meta_get(database, META_EXCEEDED_FILE_LIMIT) : 0));
    }
    buffer_release(&document.text);
}

static void explain(struct workspace *workspace, struct database *database,
                    const struct index_settings *settings, const char *path, bool is_folder,
                    struct path_report *report) {
    struct git_indexes git_indexes;
    git_indexes_init(&git_indexes);
    struct tree tree = {.root = workspace->root,
                        .index_folder = engine_index_folder(workspace->engine),
                        .exclude = &settings->exclude,
                        .git_indexes = &git_indexes,
                        .follows_links = settings->follows_links};
    report->files = database ? files_count_text(database, path) : 0;
    char *reason = report->files ? NULL : walk_explain(&tree, path, is_folder);
    if (!reason && !report->files)
        reason = explain_links(workspace->root, path);
    git_indexes_release(&git_indexes);
    if (reason)
        keep_out(report, reason);
    else if (!is_folder)
        explain_file(workspace, database, settings, path, report);
    else if (!(report->is_indexed = report->files))
        report->reason =
            database && meta_get(database, META_EXCEEDED_FILE_LIMIT)
                ? "none of its files is indexed, and the workspace has more files than the maxFiles setting"
                : "none of its files is indexed; ask about one of them";
}

bool workspace_explain(struct workspace *workspace, const char *path, struct path_report *report,
                       struct error *error) {
    char *absolute = path_join(workspace->root, path);
    struct stat status;
    bool exists = stat(absolute, &status) == 0 || lstat(absolute, &status) == 0 ||
                  error_set_system(error, "find", absolute);
    free(absolute);
    *report = (struct path_report){.is_folder = exists && S_ISDIR(status.st_mode)};
    struct snapshot snapshot;
    if (!exists || !workspace_open_snapshot(workspace, &snapshot, error))
        return false;
    struct index_settings settings = overlay_settings(workspace->overlay);
    explain(workspace, snapshot.database, &settings, path, report->is_folder, report);
    index_settings_release(&settings);
    return workspace_close_snapshot(workspace, &snapshot, error);
}
