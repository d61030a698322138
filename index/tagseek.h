/* The search engine. With index/base/, this header is all that the rest of the program sees of it.
 *
 * Paths in results are relative to their workspace's root. Unless it says otherwise, a function may be
 * called on any thread and returns at once. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/analyze/lang/language_choice.h"
#include "index/analyze/prose/settings.h"
#include "index/base/arena.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"
#include "index/base/utf8.h"
#include "index/source/history/commit.h"

/* ---- The engine: worker threads and their ctags children, shared by all workspaces. ---- */

struct engine;

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_INFORMATION };

struct engine_observer {
    /* Something the user should hear, each text once. Called on any thread. */
    void (*notice)(void *context, enum severity severity, const char *text);
    void *context;
};

/* Indexes are kept under `index_folder`, and saved searches under `data_folder`, which may be NULL. Both are
 * absolute paths that need not exist yet. */
struct engine *engine_create(const char *index_folder, const char *data_folder,
                             const struct engine_observer *observer, struct error *error);
/* Close its workspaces first. */
void engine_destroy(struct engine *engine);
bool engine_has_index(const struct engine *engine, const char *root);

struct stored_index {
    const char *root, *location;
    int64_t size;
    bool has_vanished; /* the root is no folder any more */
    bool is_newer;     /* than this version's format */
};

struct stored_indexes {
    VECTOR(struct stored_index) list;
    struct arena arena;
};

/* These block. */
struct stored_indexes engine_list_indexes(const struct engine *engine);
bool stored_index_remove(const struct stored_index *index, struct error *error);
void stored_indexes_release(struct stored_indexes *indexes);

/* ---- Settings. ---- */

/* A query is logged if it is costly, and gets prepared results if it is logged often enough. */
struct preparing {
    int64_t log_size; /* 0 for no log */
    int64_t times;
    double days;
    double costly_milliseconds, costly_share; /* the latter of the files, that it had to read */
    union {
        int64_t max_queries;  /* besides the saved ones */
        int64_t most_queries; /* deprecated alias */
    };
};

struct index_settings {
    string_list exclude;   /* gitignore patterns */
    int64_t max_file_size; /* bytes */
    int64_t max_files;
    char *ctags_path;     /* NULL to look on PATH */
    double ctags_timeout; /* seconds for a small file */
    char *languages;      /* the user's patterns for ctags, as analyze/patterns.h has them; or NULL */
    char *encoding;       /* of files that are not Unicode, by iconv's name; NULL for Windows-1252 */
    bool regex_index, archives, binaries;
    struct prose_settings prose;
    int64_t history_depth;     /* in commits; 0 for none */
    bool history_from_servers; /* a log may be read over the network */
    /* With this URL or archive, the root is a folder of ours, which is filled from there. */
    char *origin;
    double refresh_interval; /* seconds after which a scan fetches it again; 0 for never */
    struct preparing preparing;
};

struct index_settings index_settings_default(void);
struct index_settings index_settings_copy(const struct index_settings *settings);
void index_settings_release(struct index_settings *settings);

/* A boost for each enum kind, and then for these. */
enum {
    BOOST_FILE_NAME = KIND_COUNT,
    BOOST_CONTENTS,
    BOOST_LANGUAGE,
    BOOST_SIZE,
    BOOST_MODIFIED,
    BOOST_INDEXED,
    BOOST_COUNT
};

struct boosts {
    double plain[BOOST_COUNT];
    /* Where a term names a kind: for that kind, and for everything else. Negative: half of `plain`. */
    double named, beside_named[BOOST_COUNT];
    bool outside; /* its files are not the workspace's own, and rank below those */
};

struct boosts boosts_default(void);
/* The index of "class", "fileName" and so on, or -1. */
int boosts_find(const char *name);

/* ---- A workspace: one root, its index, and the thread that keeps that up to date. ---- */

struct workspace;

/* One step in the history of a saved search. The lists have the first hundred paths. */
struct saved_change {
    char *name;
    int64_t time; /* nanoseconds since the epoch */
    bool is_first;
    int64_t total, added_count, removed_count;
    string_list added, removed;
};

/* Each is optional, and is called on the engine's threads. */
struct workspace_observer {
    void (*progressed)(void *context); /* workspace_progress() has news */
    /* For a watcher. A folder is entered before it is read, so no change can fall in between. */
    void (*entering)(void *context, const char *folder);
    void (*consulting)(void *context, const char *absolute_path); /* ignore rules outside the tree */
    void (*following)(void *context, const char *absolute_path);  /* when it changes, take a ticket */
    void (*scanning_all)(void *context);
    void (*scanned_all)(void *context); /* folders not entered since scanning_all no longer count */
    void (*began_matching)(void *context, const struct saved_change *change);
    void *context;
};

/* The stored index serves at once; nothing is updated until asked. `root` is absolute and without links.
 * With a NULL root there are only buffers, and their paths are relative to "/". */
struct workspace *workspace_open(struct engine *engine, const char *root,
                                 const struct index_settings *settings,
                                 const struct workspace_observer *observer, struct error *error);
/* Interrupts the indexing and waits for it. No query may be running. */
void workspace_close(struct workspace *workspace);

/* Scans again if the settings differ. */
void workspace_configure(struct workspace *workspace, const struct index_settings *settings);
/* Something happened at or below `path`. "" compares the whole tree with the index. */
void workspace_touch(struct workspace *workspace, const char *path);
/* The ignore rules have changed, so a scan under way is started again. */
void workspace_rescan(struct workspace *workspace);
/* Whether a change to a file of this name calls for workspace_rescan(). */
bool workspace_rules_depend_on(const char *name);
/* Builds a new index beside the one in use, then swaps it in. */
void workspace_rebuild(struct workspace *workspace);
/* Merges and compacts all that can be. */
void workspace_optimize(struct workspace *workspace);
/* Returns a ticket, which `finished` in the progress reaches once all that was asked so far is done. */
uint64_t workspace_ticket(struct workspace *workspace);

/* An editor's text for a file takes its place in every query. The text is copied; NULL ends that. */
void workspace_set_buffer(struct workspace *workspace, const char *path, const char *text, size_t length);

enum stage {
    STAGE_IDLE,
    STAGE_WAITING,
    STAGE_FETCHING,
    STAGE_SCANNING,
    STAGE_SYMBOLS,
    STAGE_IMPORTS,
    STAGE_TEXT,
    STAGE_MERGING,
    STAGE_REGEX,
    STAGE_HISTORY
};

struct progress {
    enum stage stage; /* STAGE_WAITING: for another process that is writing */
    bool rebuilding;
    size_t done, total; /* files of this stage */
    size_t pending;     /* changes whose symbols are not searchable yet */
    uint64_t finished;
    struct error failure; /* why the latest update stopped short; ERROR_NONE if it did not */
    bool ctags_missing;
    bool reconciled; /* the whole tree has been compared with the index since it was opened */
};

struct progress workspace_progress(struct workspace *workspace);

/* ---- Queries. These block, so keep them off an event loop. ---- */

struct skipped {
    const char *path, *reason;
};

struct summary {
    bool exists; /* false until a first scan has begun */
    int64_t files, symbols;
    int64_t resolutions, orderings; /* of a file's imports, and of the whole graph: how often each was done */
    int64_t skipped_count;
    VECTOR(struct skipped) skipped; /* the first thousand */
    const char *location;
    struct arena arena;
};

bool workspace_summarize(struct workspace *workspace, struct summary *summary, struct error *error);
void summary_release(struct summary *summary);

/* What a query runs on. */
struct source {
    struct workspace *workspace;
    struct boosts boosts;
    struct language_choice languages; /* whose symbols count */
};

struct symbol_request {
    const struct source *sources;
    size_t source_count;
    const char *query;
    size_t limit; /* 0 for all */
    const atomic_bool *cancel;
};

struct symbol_hit {
    size_t source;
    const char *path, *language, *name, *container;
    struct span span;
    enum kind kind;
    bool declaration;
    double score; /* never above that of the hit before */
};

struct symbol_hits {
    VECTOR(struct symbol_hit) list;
    struct arena arena;
};

bool search_symbols(const struct symbol_request *request, struct symbol_hits *hits, struct error *error);
void symbol_hits_release(struct symbol_hits *hits);

enum scorer { SCORER_DEFAULT, SCORER_CLASSIC };

struct text_match {
    struct span span;
    const char
        *text; /* the line, clipped around the match if it is long; or a blurb of prose, or of a commit */
    int32_t text_start[ENCODING_COUNT]; /* the match's column, less how far into the text it is */
    uint32_t shown_start, shown_end;    /* the match, in bytes of the text */
    union {
        bool is_snippet;
        bool is_blurb; /* deprecated alias */
    };
    bool defines; /* it lies in the name of a definition, of this kind */
    enum kind kind;
    const struct commit *commit; /* or NULL */
};

/* A factor of a score, and the factors behind it. */
struct explanation {
    const char *name;
    double value;
    struct explanation *details, *next;
};

struct text_result {
    size_t source;
    const char *path;
    double score;
    struct text_match *matches; /* best line first; none if only its name or a filter matched */
    size_t match_count;
    const struct explanation *explanation; /* if it was asked for */
};

struct text_request {
    const struct source *sources;
    size_t source_count;
    const char *query;  /* in the query language */
    size_t limit;       /* 0 for all */
    const char *cursor; /* from the page before, or NULL */
    size_t lines_per_file;
    enum scorer scorer;
    bool explain;
    const atomic_bool *cancel;
    /* Gets the results one by one, best first. Each is valid during the call. */
    void (*deliver)(void *context, const struct text_result *result);
    void *context;
};

struct text_summary {
    char *query;       /* as it was understood */
    char *prepared;    /* the query whose prepared results were used, or NULL */
    size_t total;      /* of the files that match, on all pages */
    bool complete;     /* false if some could not be searched, as while the index is being built */
    char *next_cursor; /* NULL on the last page */
    string_list suggestions;
};

/* A bad query or cursor is ERROR_INVALID. Release the summary even after a failure. */
bool search_text(const struct text_request *request, struct text_summary *summary, struct error *error);
/* Only parses. */
bool search_text_check(const char *query, struct error *error);
void text_summary_release(struct text_summary *summary);

enum letter_case { CASE_EXACT, CASE_IGNORED, CASE_SMART };

/* In bytes of its line. */
struct grep_span {
    uint32_t start, end;
};

struct grep_line {
    uint32_t number, offset; /* in the file, from 0 */
    const char *text;        /* without its end, and with no NUL after it */
    size_t length;
    const struct grep_span *spans;
    size_t span_count; /* 0 for a line of context */
};

struct grep_file {
    size_t source;
    const char *path;
    const struct grep_line *lines;
    size_t line_count;
};

/* The lists are borrowed. */
struct grep_request {
    const struct source *sources;
    size_t source_count;
    string_list patterns; /* a line has to match one */
    bool literal, whole_words;
    enum letter_case letter_case;
    string_list globs, types, paths; /* as in ripgrep; the paths are root-relative */
    size_t limit;                    /* of files; 0 for all */
    const char *cursor;              /* from the page before, or NULL */
    union {
        size_t max_lines_per_file;  /* 0 for all */
        size_t most_lines_per_file; /* deprecated alias */
    };
    unsigned before, after; /* lines of context */
    bool files_only;
    bool with_members; /* of archives and binaries */

    const atomic_bool *cancel;
    /* Gets the files one by one, in order of path. Each is valid during the call. False ends the page. */
    bool (*deliver)(void *context, const struct grep_file *file);
    void *context;
};

struct grep_plan {
    bool prepared;
    size_t start; /* the byte of the pattern from which the walk went back; 0 if there is not just one */
    size_t segments, scanned_segments;
    size_t suffixes; /* that the walk left, in the segments that were not scanned */
    size_t blocks, candidate_blocks, candidate_files, uncovered_files;
};

struct grep_summary {
    char *pattern; /* with the flags worked in */
    size_t total;
    bool complete;
    char *next_cursor;
    struct grep_plan plan;
};

/* A bad pattern or cursor is ERROR_INVALID. Release the summary even after a failure. */
bool search_grep(const struct grep_request *request, struct grep_summary *summary, struct error *error);
/* Only checks the patterns. */
bool search_grep_check(const struct grep_request *request, struct error *error);
void grep_summary_release(struct grep_summary *summary);

/* ---- Navigation. These block. Release each answer even after a failure. ---- */

struct navigation_request {
    const struct source *sources;
    size_t source_count;
    /* A place in a file. The path is absolute if no source holds it. */
    size_t source;
    const char *path;
    const struct buffer *text; /* the editor's; NULL has it read from the disk */
    uint32_t line, column;
    enum encoding encoding;
    struct language_choice languages; /* in any other, nothing is found */
    const char *name;                 /* for definitions and references, in place of all that */
    bool with_lines;
    const atomic_bool *cancel;
};

enum mention { MENTION_DEFINITION, MENTION_DECLARATION, MENTION_IMPORT, MENTION_USE, MENTION_COUNT };

struct location {
    size_t source;
    const char *path;
    struct span span;
    enum mention mention;
    const char *line; /* if the request asks for it; a long one is cut */
};

struct locations {
    VECTOR(struct location) list;
    bool complete; /* false if files could not be searched, or there are more than MAX_REFERENCES */
    struct arena arena;
};

enum { MAX_REFERENCES = 250000, MOST_REFERENCES = MAX_REFERENCES /* deprecated alias */ };

/* The best first, and only those that nothing but their path and kind tells apart. */
bool find_definitions(const struct navigation_request *request, struct locations *found, struct error *error);
bool find_declarations(const struct navigation_request *request, struct locations *found,
                       struct error *error);
/* By path and position. The second keeps to the request's file. */
bool find_references(const struct navigation_request *request, struct locations *found, struct error *error);
bool find_highlights(const struct navigation_request *request, struct locations *found, struct error *error);
void locations_release(struct locations *locations);

struct outline_item {
    const char *name, *container;
    enum kind kind;
    struct span span;        /* of the name */
    struct point start, end; /* of the whole */
    unsigned depth;          /* its parent is the last item before it that has less */
};

struct outline {
    VECTOR(struct outline_item) list;
    struct arena arena;
};

bool find_outline(const struct navigation_request *request, struct outline *outline, struct error *error);
void outline_release(struct outline *outline);

/* Of the name at a place. Zeroed if nothing defines it. */
struct description {
    struct span span;
    char *signature, *comment; /* the latter without its markers; it may be empty */
    char *language, *path;     /* of the definition */
};

bool find_description(const struct navigation_request *request, struct description *description,
                      struct error *error);
void description_release(struct description *description);

/* Names that could finish `typed`, best first, each once. A hit's language, span and score mean nothing. */
bool find_completions(const struct navigation_request *request, struct span *typed, struct symbol_hits *hits,
                      struct error *error);

struct dependency_request {
    const struct source *source;
    const char *path; /* NULL for the whole graph */
    bool reverse, transitive;
    bool ordered; /* dependencies first, with the file itself */
    const atomic_bool *cancel;
};

struct dependency {
    const char *path;
    unsigned distance;         /* from the file; 0 for that itself, and in the whole graph */
    uint32_t group;            /* if they are ordered: the files of a cycle share it */
    size_t *edges, edge_count; /* to the others that it imports, by their place in the list */
};

struct unresolved_import {
    const char *module;
    struct span span;
};

struct dependencies {
    VECTOR(struct dependency) list; /* unless ordered: the file, and then the nearest first */
    VECTOR(struct unresolved_import) unresolved;
    string_list exports;
    bool complete;
    struct arena arena;
};

/* A file that is not in the index is ERROR_INVALID. */
bool find_dependencies(const struct dependency_request *request, struct dependencies *found,
                       struct error *error);
void dependencies_release(struct dependencies *dependencies);

/* ---- Saved searches. These block. Their results follow with the workspace's next ticket. ---- */

struct saved_search {
    const char *name; /* NULL for a query that is prepared only because it recurs */
    const char *query;
    int64_t total; /* -1 until it has been run */
};

struct saved_searches {
    VECTOR(struct saved_search) list;
    struct arena arena;
};

struct saved_changes {
    VECTOR(struct saved_change) list;
};

/* A bad query, or a name that another query has, is ERROR_INVALID. */
bool saved_search_add(struct workspace *workspace, const char *name, const char *query, struct error *error);
bool saved_search_remove(struct workspace *workspace, const char *name, bool *found, struct error *error);
/* Adds its changes, oldest first, and the paths that match now. */
bool saved_search_history(struct workspace *workspace, const char *name, struct saved_changes *changes,
                          string_list *paths, struct error *error);
/* Release the list even after a failure. The second has the saved and recurring queries that begin so. */
bool saved_searches_list(struct workspace *workspace, struct saved_searches *searches, struct error *error);
bool saved_searches_offer(struct workspace *workspace, const char *typed, struct saved_searches *offers,
                          struct error *error);
const struct saved_search *saved_searches_find(const struct saved_searches *searches, const char *name);
void saved_searches_release(struct saved_searches *searches);
void saved_changes_release(struct saved_changes *changes);

/* ---- Other roots, and members. These block. ---- */

/* The folder to open for an extra root, which is a path or a URL; the caller frees it. Fits `settings` to it.
 */
char *engine_prepare_root(struct engine *engine, const char *given, struct index_settings *settings,
                          struct error *error);

/* For a result that is a member of an archive or a binary: the absolute path of a read-only copy, for the
 * caller to free. NULL for any other, or if there can be none. */
char *workspace_copy_of(struct workspace *workspace, const char *path);
/* Deletes the oldest copies beyond `size` bytes, but none that is held, or was asked for since `spared`, a
 * clock_wall() value. It is cheap if none has been made. */
void engine_trim_copies(struct engine *engine, int64_t size, int64_t spared);
/* A descriptor that holds the copy at an absolute path until it is closed; -1 if that is no copy. */
int engine_hold_copy(struct engine *engine, const char *path);

/* ---- Handing an index on. These block. ---- */

bool workspace_export(struct workspace *workspace, const char *file, struct error *error);
/* `from` is such a file, or where the workspace was before it moved. After a failure the index is as it was.
 * The next scan catches up. */
bool workspace_import(struct workspace *workspace, const char *from, struct error *error);

/* ---- Checks, for `tagseek doctor`. Each blocks, and describes what it found in `report`. ---- */

bool check_ctags(const struct index_settings *settings, struct buffer *report, struct error *error);
bool check_sqlite(struct buffer *report, struct error *error);
bool check_index(struct workspace *workspace, struct buffer *report, struct error *error);

/* Turns a file's bytes into UTF-8 with "\n" line ends, in place, just as indexing does. */
void text_decode(struct buffer *text);
bool text_encoding_is_known(const char *name);
/* Appends a word as the index has it: in lower case, without accents. False unless it is one word. */
bool text_fold_word(struct buffer *out, const char *word);
