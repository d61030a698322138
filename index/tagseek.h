/* The search engine. With index/base/, this header is all that the rest of the program sees of it.
 *
 * Paths in results are relative to their workspace's root. Unless it says otherwise, a function may be
 * called on any thread and returns at once. */
#pragma once

#include "index/analyze/kind.h"
#include "index/base/arena.h"
#include "index/base/error.h"
#include "index/base/strings.h"
#include "index/base/thread.h"
#include "index/base/utf8.h"

/* ---- The engine: worker threads and their ctags children, shared by all workspaces. ---- */

struct engine;

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_INFORMATION };

struct engine_observer {
    /* Something the user should hear, each text once. Called on any thread. */
    void (*notice)(void *context, enum severity severity, const char *text);
    void *context;
};

/* Indexes are kept under `index_folder`, an absolute path that need not exist yet. */
struct engine *engine_create(const char *index_folder, const struct engine_observer *observer,
                             struct error *error);
/* Close its workspaces first. */
void engine_destroy(struct engine *engine);
bool engine_has_index(const struct engine *engine, const char *root);

/* ---- Settings. ---- */

struct index_settings {
    string_list exclude;   /* gitignore patterns */
    int64_t max_file_size; /* bytes */
    char *ctags_path;      /* NULL to look on PATH */
    double ctags_timeout;  /* seconds for a small file */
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
};

struct boosts boosts_default(void);
/* The index of "class", "fileName" and so on, or -1. */
int boosts_find(const char *name);

/* ---- A workspace: one root, its index, and the thread that keeps that up to date. ---- */

struct workspace;

/* Each is optional, and is called on the engine's threads. */
struct workspace_observer {
    void (*progressed)(void *context); /* workspace_progress() has news */
    /* For a watcher. A folder is entered before it is read, so no change can fall in between. */
    void (*entering)(void *context, const char *folder);
    void (*consulting)(void *context, const char *absolute_path); /* ignore rules outside the tree */
    void (*scanning_all)(void *context);
    void (*scanned_all)(void *context); /* folders not entered since scanning_all no longer count */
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

enum stage { STAGE_IDLE, STAGE_WAITING, STAGE_SCANNING, STAGE_SYMBOLS, STAGE_TEXT, STAGE_MERGING };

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
    const char *path, *name, *container;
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
    const char *text;                    /* the line; a long one is clipped around the match */
    uint32_t text_start[ENCODING_COUNT]; /* the column at which `text` starts */
    bool defines;                        /* it lies in the name of a definition, of this kind */
    enum kind kind;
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

/* ---- Checks, for `tagseek doctor`. Each blocks, and describes what it found in `report`. ---- */

bool check_ctags(const struct index_settings *settings, struct buffer *report, struct error *error);
bool check_sqlite(struct buffer *report, struct error *error);
bool check_index(struct workspace *workspace, struct buffer *report, struct error *error);

/* Turns a file's bytes into UTF-8 with "\n" line ends, in place, just as indexing does. */
void text_decode(struct buffer *text);
