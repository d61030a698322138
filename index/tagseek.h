/* The public API of the search engine. With index/base/, this header is all that the rest of the program sees
 * of the engine.
 *
 * Paths in results are relative to their workspace's root. Unless its comment or its section's says
 * otherwise, a function may be called on any thread and returns at once. A function that can fail returns
 * false or NULL and fills in `error`. A result that has an arena owns its strings until it is released. Lines
 * and columns count from 0. */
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

/* ---- The engine: worker threads and their taggers, shared by all workspaces. ---- */

struct engine;

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_INFORMATION };

struct engine_observer {
    /* Reports something that the user should hear, each text once. Called on any thread. */
    void (*notice)(void *context, enum severity severity, const char *text);
    void *context;
};

/* Returns the absolute path `preferred` or, if that folder is read-only or full, a private temporary folder
 * that stands in for it in every process of the user. The caller frees it. An engine on a stand-in gives a
 * notice. */
char *index_folder_choose(const char *preferred);

/* Indexes are kept under `index_folder`, and saved searches under `data_folder`, which may be NULL. Both are
 * absolute paths that need not exist yet. */
struct engine *engine_create(const char *index_folder, const char *data_folder,
                             const struct engine_observer *observer, struct error *error);
/* Stops the workers and frees the engine. Close its workspaces first. */
void engine_destroy(struct engine *engine);
/* Whether an index of the current format is stored for `root`. */
bool engine_has_index(const struct engine *engine, const char *root);

/* The nearest root at or above the absolute `folder` that has an index in `index_folder`, for the caller to
 * free; or NULL. It needs no engine. */
char *indexed_root_above(const char *index_folder, const char *folder);

/* An index on disk: the workspace root that it is for, its index dir, and its size in bytes. */
struct stored_index {
    const char *root, *location;
    int64_t size;
    bool has_vanished; /* the root is no longer a folder */
    bool is_newer;     /* its format is newer than this version's */
};

struct stored_indexes {
    VECTOR(struct stored_index) list;
    struct arena arena;
};

/* Lists the indexes in the index folder, of every format. Blocks. */
struct stored_indexes engine_list_indexes(const struct engine *engine);
/* Deletes an index. Fails if another process is writing to it. Blocks. */
bool stored_index_remove(const struct stored_index *index, struct error *error);
void stored_indexes_release(struct stored_indexes *indexes);

/* ---- Settings. ---- */

/* When a query gets prepared results: a stored set of the files that match, which indexing keeps current. A
 * query is logged if it is costly, and is prepared once it has been logged `times` times within `days`
 * days. */
struct preparing {
    int64_t log_size; /* the query log's capacity; 0 for no log */
    int64_t times;
    double days;
    /* A query is costly if it takes this long, or has to read this share of the files. */
    double costly_milliseconds, costly_share;
    union {
        int64_t max_queries;  /* how many recurring queries are prepared, besides the saved ones */
        int64_t most_queries; /* deprecated alias */
    };
};

struct index_settings {
    string_list exclude;   /* gitignore patterns */
    int64_t max_file_size; /* bytes */
    int64_t max_files;
    char *ctags_path;     /* NULL for the bundled ctags, or else that on PATH */
    double ctags_timeout; /* seconds for a small file */
    char *languages; /* the user's patterns for ctags, as analyze/ctags/patterns.h describes them; or NULL */
    char *encoding;  /* of files that are not Unicode, by iconv's name; NULL for Windows-1252 */
    bool regex_index, archives, binaries;
    struct prose_settings prose;
    int64_t history_depth;     /* in commits; 0 for none */
    bool history_from_servers; /* a version control log may be read over the network */
    /* A URL or an archive, or NULL. If it is set, the root is a folder of ours that is filled from the
     * origin. */
    char *origin;
    double refresh_interval; /* seconds after which a scan fetches the origin again; 0 for never */
    struct preparing preparing;
    string_list macros;   /* of C and C++, each as in a compiler's -D option */
    int64_t query_budget; /* bytes of postings and text that one query may read */
    int64_t cache_size;   /* bytes, of all indexes and remote roots in the index folder */
    bool follows_links;   /* that lead out of the root */
};

struct index_settings index_settings_default(void);
/* Whether a text can be one of the settings' `macros`. */
bool index_settings_macro_is_valid(const char *definition);
/* A deep copy, for the caller to release. */
struct index_settings index_settings_copy(const struct index_settings *settings);
/* A hash that is the same, in any process, for settings that lead to the same index. */
uint64_t index_settings_digest(const struct index_settings *settings);
void index_settings_release(struct index_settings *settings);

/* Indexes into the arrays of struct boosts: one for each enum kind, followed by these. */
enum {
    BOOST_FILE_NAME = KIND_COUNT,
    BOOST_CONTENTS,
    BOOST_LANGUAGE,
    BOOST_SIZE,
    BOOST_MODIFIED,
    BOOST_INDEXED,
    BOOST_COUNT
};

/* The weights by which one source's results are ranked. */
struct boosts {
    double plain[BOOST_COUNT]; /* for a term that names no kind */
    /* For a term that names a kind, as function:foo does: the boost of that kind, and the boosts of
     * everything else. A negative entry of `beside_named` stands for half of the one in `plain`. */
    double named, beside_named[BOOST_COUNT];
    bool outside; /* the source's files are not the workspace's own, and rank below those that are */
};

struct boosts boosts_default(void);
/* The index in struct boosts of "class", "fileName" and so on; -1 for an unknown name. */
int boosts_find(const char *name);

/* ---- A workspace: one root, its index, and the thread that keeps the index up to date. ---- */

struct workspace;

/* One step in the history of a saved search. `added` and `removed` have only the first hundred paths. */
struct saved_change {
    char *name;
    int64_t time; /* nanoseconds since the epoch */
    bool is_first;
    int64_t total, added_count, removed_count;
    string_list added, removed;
};

/* How a workspace reports to its owner. Each callback is optional, and is called on the engine's threads. */
struct workspace_observer {
    void (*progressed)(void *context); /* workspace_progress() has news */
    /* For a file watcher: a scan is about to read `folder`. A watch that is added now misses no change. */
    void (*entering)(void *context, const char *folder);
    /* A file of ignore rules outside the tree is being read. */
    void (*consulting)(void *context, const char *absolute_path);
    /* A version control file is being read; call workspace_ticket() when it changes. */
    void (*following)(void *context, const char *absolute_path);
    void (*scanning_all)(void *context); /* a scan of the whole tree begins */
    /* The scan has ended; folders not entered since scanning_all need no watch. */
    void (*scanned_all)(void *context);
    /* Files have begun to match a saved search. */
    void (*began_matching)(void *context, const struct saved_change *change);
    void *context;
    bool reports_full_disk; /* the owner tells the user of a failure that `is_out_of_space`, so no notice does
                             */
};

/* Opens a workspace and starts its indexing thread. The stored index can be searched at once; nothing is
 * updated until that is asked for. `root` is absolute and has no symbolic links. With a NULL root the
 * workspace has only unsaved buffers, whose paths are relative to "/". */
struct workspace *workspace_open(struct engine *engine, const char *root,
                                 const struct index_settings *settings,
                                 const struct workspace_observer *observer, struct error *error);
/* Interrupts indexing, waits for the indexing thread, and frees the workspace. No query may be running. */
void workspace_close(struct workspace *workspace);

/* Replaces the workspace's settings with a copy of `settings`, and scans again if they differ. */
void workspace_configure(struct workspace *workspace, const struct index_settings *settings);
/* Reports that something changed at or below `path`. The path "" compares the whole tree with the index. */
void workspace_touch(struct workspace *workspace, const char *path);
/* Reports that the ignore rules have changed: scans the whole tree, restarting any scan under way. */
void workspace_rescan(struct workspace *workspace);
/* Whether a change to a file of this name calls for workspace_rescan(). */
bool workspace_rules_depend_on(const char *name);
/* Builds a new index beside the one in use, then swaps it in. */
void workspace_rebuild(struct workspace *workspace);
/* Asks the indexing thread to merge and compact the index as far as possible. */
void workspace_optimize(struct workspace *workspace);
/* Asks for an indexing round, and returns a ticket. `finished` in struct progress reaches the ticket once all
 * the work asked for so far has ended, in success or in failure. */
uint64_t workspace_ticket(struct workspace *workspace);

/* Makes an editor's text stand in for the file at `path` in every query. The text is copied. A NULL text
 * closes the buffer. */
void workspace_set_buffer(struct workspace *workspace, const char *path, const char *text, size_t length);

/* What a workspace's indexing thread is doing. */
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
    STAGE_HISTORY,
    STAGE_IMPORTANCE, /* it comes before STAGE_HISTORY */
    STAGE_UNPACKING   /* of archives and binaries, straight after STAGE_SYMBOLS */
};

struct progress {
    enum stage stage; /* STAGE_WAITING means that another process has the write lock */
    bool rebuilding;
    size_t done, total;   /* files of this stage */
    size_t pending;       /* changes whose symbols are not searchable yet */
    uint64_t finished;    /* the latest workspace_ticket() whose work has ended */
    struct error failure; /* why the latest update stopped short; ERROR_NONE if it did not */
    bool ctags_missing;
    bool has_other_analysis; /* a process with other settings, or another ctags, has rebuilt the index */
    bool reconciled; /* the whole tree has been compared with the index since the workspace was opened */
};

struct progress workspace_progress(struct workspace *workspace);

/* ---- Queries. These block, so keep them off an event loop. ---- */

/* A file that could not be indexed in full, and why. */
struct skipped {
    const char *path, *reason;
};

/* What a workspace's index holds, for `tagseek status`. */
struct summary {
    bool exists; /* false until a first scan has begun */
    int64_t files, symbols;
    /* How often a file's imports were resolved, and how often the whole import graph was put in order. */
    int64_t resolutions, orderings;
    int64_t skipped_count;
    VECTOR(struct skipped) skipped; /* the first thousand */
    const char *location;
    struct arena arena;
};

/* Release the summary even after a failure. */
bool workspace_summarize(struct workspace *workspace, struct summary *summary, struct error *error);
void summary_release(struct summary *summary);

/* Why a file or folder is or is not in the index. The strings may be NULL. */
struct path_report {
    bool is_indexed, is_folder;
    const char *reason; /* the rule, limit or failure that keeps it out; or, if it is in, its symbols */
    const char *language, *encoding, *analyzer;
    int64_t symbols, members, files; /* of a text file; of an archive or a binary; below a folder */
    struct arena arena;              /* for the caller to release, even after a failure */
};

bool workspace_explain(struct workspace *workspace, const char *path, struct path_report *report,
                       struct error *error);
/* The rule by which a workspace at `root` would ignore a root-relative folder, tracked or not, for the caller
 * to free; or NULL. With `or_its_files`, a rule that ignores the files of any name there counts too. */
char *workspace_rule_against(const char *root, const struct index_settings *settings, const char *folder,
                             bool or_its_files);

/* One workspace that a query runs on, and how to rank it. A result's `source` is an index into its request's
 * `sources`. */
struct source {
    struct workspace *workspace;
    struct boosts boosts;
    struct language_choice languages; /* the languages whose symbols count */
    bool uses_picks;                  /* what the user has picked ranks higher */
};

/* Where the user is, so that what is near ranks higher. Zeroed, that is not known. */
struct user_place {
    size_t source;
    const char *path; /* root-relative: of their document or, for a command, of the current folder */
    bool is_folder;
};

/* Some stretches of a text, in bytes and in order. */
struct byte_ranges {
    const struct byte_range { uint32_t start, end; } * items;
    size_t count;
};

/* A factor of a score. `details` is the first of the factors behind it, and `next` is its next sibling. */
struct explanation {
    const char *name;
    double value;
    struct explanation *details, *next;
};

struct symbol_request {
    const struct source *sources;
    size_t source_count;
    const char *query;
    size_t limit; /* 0 for all */
    const atomic_bool *cancel;
    struct user_place place;
    bool explain, highlights; /* whether hits get those */
    bool is_capped;           /* `limit` only bounds the answer to a request for all symbols */
};

struct symbol_hit {
    size_t source;
    const char *path, *language, *name, *container;
    struct span span;
    enum kind kind;
    bool declaration;
    double score; /* never above that of the hit before */
    const struct explanation *explanation;
    struct byte_ranges highlights; /* the letters of the name that matched */
};

struct symbol_hits {
    VECTOR(struct symbol_hit) list;
    struct arena arena;
    bool is_widened; /* nothing matched all of the query, so these match its name alone */
};

/* Finds definitions by name, best first, as LSP's workspace/symbol does. */
bool search_symbols(const struct symbol_request *request, struct symbol_hits *hits, struct error *error);
void symbol_hits_release(struct symbol_hits *hits);

/* The formulas are in docs/ranking.md. */
enum scorer { SCORER_DEFAULT, SCORER_CLASSIC };

/* One highlighted place in a result of search_text(). */
struct text_match {
    struct span span;
    /* The line, clipped around the match if it is long; or a snippet of prose, or of a commit. */
    const char *text;
    /* The column at which `text` starts: the match's column, less the match's distance into `text`. */
    int32_t text_start[ENCODING_COUNT];
    uint32_t shown_start, shown_end; /* the match, in bytes of `text` */
    union {
        bool is_snippet;
        bool is_blurb; /* deprecated alias */
    };
    bool defines; /* the match lies in the name of a definition, of the kind `kind` */
    enum kind kind;
    const struct commit *commit; /* the commit that matched, or NULL */
};

struct text_result {
    size_t source;
    const char *path;
    double score;
    struct text_match *matches; /* best line first; none if only the file's name or a filter matched */
    size_t match_count;
    const struct explanation *explanation; /* NULL unless the request has `explain` */
    bool has_more_lines;                   /* the file may have matching lines besides these */
};

struct text_request {
    const struct source *sources;
    size_t source_count;
    const char *query;     /* in the query language */
    size_t limit;          /* 0 for all */
    const char *cursor;    /* `next_cursor` of the page before, or NULL */
    size_t lines_per_file; /* SIZE_MAX for all */
    enum scorer scorer;
    bool explain;
    const atomic_bool *cancel;
    /* Receives the results one by one, best first, on the calling thread. A result is valid only during the
     * call. */
    void (*deliver)(void *context, const struct text_result *result);
    void *context;
};

struct text_summary {
    char *query;            /* the query as it was parsed */
    char *prepared;         /* the query whose prepared results were used, or NULL */
    size_t total;           /* how many files match, on all pages */
    bool complete;          /* false if some files could not be searched, as while the index is being built */
    char *next_cursor;      /* NULL on the last page */
    bool is_history_unread; /* `complete` is false since a log could not be read; check_history() says why */
    /* If nothing matched: the query with other spellings of its words. */
    string_list suggestions;
};

/* Runs a ranked full-text search. A bad query or cursor is ERROR_INVALID. Release the summary even after a
 * failure. */
bool search_text(const struct text_request *request, struct text_summary *summary, struct error *error);
/* Checks that a query parses, without running it. */
bool search_text_check(const char *query, struct error *error);
void text_summary_release(struct text_summary *summary);

enum letter_case { CASE_EXACT, CASE_IGNORED, CASE_SMART };

/* A match, in bytes from the start of its line. */
struct grep_span {
    uint32_t start, end;
};

struct grep_line {
    uint32_t number, offset; /* the line's number and its byte offset in the file, both from 0 */
    const char *text;        /* without its line end, and not NUL-terminated */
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

/* The parameters of a regex search. The string lists are borrowed. */
struct grep_request {
    const struct source *sources;
    size_t source_count;
    string_list patterns; /* a line has to match at least one */
    bool literal, whole_words;
    enum letter_case letter_case;
    string_list globs, types, paths; /* as in ripgrep; the paths are root-relative */
    size_t limit;                    /* of files; 0 for all */
    const char *cursor;              /* `next_cursor` of the page before, or NULL */
    union {
        size_t max_lines_per_file;  /* 0 for all */
        size_t most_lines_per_file; /* deprecated alias */
    };
    unsigned before, after; /* lines of context */
    bool files_only;
    bool with_members; /* also search the members of archives and binaries */

    const atomic_bool *cancel;
    /* Receives the files one by one, by source and then by path, on the calling thread. A file is valid only
     * during the call. Returning false ends the page. */
    bool (*deliver)(void *context, const struct grep_file *file);
    void *context;
};

/* How a grep was carried out, and how much text the suffix arrays let it skip. */
struct grep_plan {
    bool prepared; /* prepared results were used */
    /* The byte of the pattern from which the suffix arrays were walked backwards; 0 if there is not just
     * one. */
    size_t start;
    size_t segments, scanned_segments;
    size_t suffixes; /* how many suffixes the walk left, in the segments that were not scanned */
    size_t blocks, candidate_blocks, candidate_files, uncovered_files;
};

struct grep_summary {
    char *pattern; /* the request's patterns and flags, as one regex */
    size_t total;
    bool complete;
    char *next_cursor;
    struct grep_plan plan;
};

/* Finds the lines that match a regex. A bad pattern or cursor is ERROR_INVALID. Release the summary even
 * after a failure. */
bool search_grep(const struct grep_request *request, struct grep_summary *summary, struct error *error);
/* Checks that the request's patterns are valid, without searching. */
bool search_grep_check(const struct grep_request *request, struct error *error);
void grep_summary_release(struct grep_summary *summary);

/* Tells which files a search of the bytes on disk has to read. The question, and the answer that is appended
 * to `answer`, are packed as source/prefilter.h says. */
bool workspace_prefilter(struct workspace *workspace, const struct buffer *question, struct buffer *answer,
                         const atomic_bool *cancel, struct error *error);

/* ---- The one box: places, files, symbols and lines of text in one list. This blocks. ---- */

enum item_type { ITEM_SYMBOL, ITEM_FILE, ITEM_TEXT, ITEM_TYPE_COUNT };

struct find_request {
    const struct source *sources;
    size_t source_count;
    const char *query; /* any text */
    size_t limit;      /* 0 for as many as there can be */
    unsigned types;    /* a bit for each enum item_type that is wanted; 0 for all */
    struct user_place place;
    const atomic_bool *cancel;
};

struct find_item {
    enum item_type type;
    size_t source;
    const char *path;
    struct span span;
    const char *label; /* a symbol's name, a file's base name, or the line */
    const char
        *detail; /* a symbol's container and path, a file's folder, or a line's path and enclosing symbol */
    struct byte_ranges highlights; /* in the label */
    double score;                  /* never above that of the item before */
    /* Of a symbol. */
    enum kind kind;
    const char *container;
    bool declaration;
    /* Private. */
    size_t order;
};

struct find_items {
    VECTOR(struct find_item) list;
    bool complete;       /* false if the index is unfinished, or if a budget of work left some lines unread */
    bool index_complete; /* false in the first case alone */
    struct arena arena;
};

/* No query is an error. Release the items even after a failure. */
bool search_all(const struct find_request *request, struct find_items *items, struct error *error);
void find_items_release(struct find_items *items);

/* ---- Navigation. These block. Release each answer even after a failure. ---- */

struct navigation_request {
    const struct source *sources;
    size_t source_count;
    /* The position that is asked about: `source` to `encoding`. The path is absolute if no source holds the
     * file. */
    size_t source;
    const char *path;
    const struct buffer *text; /* the editor's text of the file; NULL to read it from the disk */
    uint32_t line, column;
    enum encoding encoding;
    struct language_choice languages; /* in a file of any other language, nothing is found */
    const char *name; /* for definitions and references: a name to look up, in place of a position */
    bool with_lines;
    const atomic_bool *cancel;
    const char *folder; /* with `name`: the root-relative folder that the user is in, or NULL */
};

/* The role that a name has at one location. */
enum mention { MENTION_DEFINITION, MENTION_DECLARATION, MENTION_IMPORT, MENTION_USE, MENTION_COUNT };

struct location {
    size_t source;
    const char *path;
    struct span span;
    enum mention mention;
    const char *line; /* the line's text if the request has `with_lines`, else NULL; a long line is cut */
};

struct locations {
    VECTOR(struct location) list;
    bool complete; /* false if files could not be searched, or there are more than MAX_REFERENCES */
    struct arena arena;
};

enum { MAX_REFERENCES = 250000, MOST_REFERENCES = MAX_REFERENCES /* deprecated alias */ };

/* Finds the best definition of a name, plus any that tie with it on everything but path and kind. Best
 * first. */
bool find_definitions(const struct navigation_request *request, struct locations *found, struct error *error);
/* As find_definitions(), but prefers declarations, such as prototypes. */
bool find_declarations(const struct navigation_request *request, struct locations *found,
                       struct error *error);
/* Finds every mention of a name, ordered by path and position. */
bool find_references(const struct navigation_request *request, struct locations *found, struct error *error);
/* As find_references(), within the request's file. */
bool find_highlights(const struct navigation_request *request, struct locations *found, struct error *error);
void locations_release(struct locations *locations);

struct outline_item {
    const char *name, *container;
    enum kind kind;
    struct span span;        /* of the name */
    struct point start, end; /* of the whole definition */
    unsigned depth;          /* the item's parent is the last item before it that has a smaller depth */
};

struct outline {
    VECTOR(struct outline_item) list;
    struct arena arena;
};

/* Lists the symbols of the request's file in order, without its locals and imports. */
bool find_outline(const struct navigation_request *request, struct outline *outline, struct error *error);
void outline_release(struct outline *outline);

/* What a hover shows for the name at a position. Zeroed if nothing defines the name. */
struct description {
    struct span span;
    char *signature, *comment; /* the comment is without its markers, and may be empty */
    char *language, *path;     /* of the definition */
};

bool find_description(const struct navigation_request *request, struct description *description,
                      struct error *error);
void description_release(struct description *description);

/* Finds the names that could finish the word before the cursor, best first, each once. Sets `typed` to that
 * word's span. A hit's language, span and score mean nothing. */
bool find_completions(const struct navigation_request *request, struct span *typed, struct symbol_hits *hits,
                      struct error *error);

struct dependency_request {
    const struct source *source;
    const char *path; /* NULL for the whole graph */
    bool reverse, transitive;
    bool ordered; /* list in topological order, dependencies first, with the requested file among them */
    const atomic_bool *cancel;
};

struct dependency {
    const char *path;
    unsigned distance; /* in imports from the requested file; 0 for that file, and in the whole graph */
    uint32_t group;    /* in an ordered list, the files of one import cycle share a group */
    size_t *edges, edge_count; /* the listed files that this one imports, as indexes into the list */
};

struct unresolved_import {
    const char *module;
    struct span span;
};

struct dependencies {
    VECTOR(struct dependency) list; /* unless ordered: the requested file, and then the nearest first */
    VECTOR(struct unresolved_import) unresolved;
    string_list exports;
    bool complete;
    struct arena arena;
};

/* Walks the import graph. A file that is not in the index is ERROR_INVALID. */
bool find_dependencies(const struct dependency_request *request, struct dependencies *found,
                       struct error *error);
void dependencies_release(struct dependencies *dependencies);

/* ---- Picks: the files and symbols that the user has gone to, which rank higher for a while. These block.
 * ---- */

struct pick {
    const char *path, *name; /* the name is "" for a pick of the file itself */
    double weight;           /* 1 for each pick just now, and half of that for every two weeks since */
};
typedef VECTOR(struct pick) pick_list;

struct picks {
    pick_list list; /* heaviest first */
    struct arena arena;
};

/* `path` is root-relative. `name` is that of a symbol in the file, or NULL. */
bool workspace_add_pick(struct workspace *workspace, const char *path, const char *name, struct error *error);
struct picks workspace_list_picks(struct workspace *workspace);
void picks_release(struct picks *picks);
bool workspace_clear_picks(struct workspace *workspace, struct error *error);

/* ---- Saved searches. These block. Results are brought up to date by the next workspace_ticket(). ---- */

struct saved_search {
    const char *name; /* NULL for a query that is prepared only because it recurs */
    const char *query;
    int64_t total; /* how many files match; -1 until the search has been run */
};

struct saved_searches {
    VECTOR(struct saved_search) list;
    struct arena arena;
};

struct saved_changes {
    VECTOR(struct saved_change) list;
};

/* Saves a query under a name. A bad query or name, or a name that another query has, is ERROR_INVALID. */
bool saved_search_add(struct workspace *workspace, const char *name, const char *query, struct error *error);
/* Deletes a saved search. `*found` tells whether there was one of that name. */
bool saved_search_remove(struct workspace *workspace, const char *name, bool *found, struct error *error);
/* Appends a saved search's history to `changes`, oldest first, and the paths that match now to `paths`. */
bool saved_search_history(struct workspace *workspace, const char *name, struct saved_changes *changes,
                          string_list *paths, struct error *error);
/* Lists the saved searches. Release the list even after a failure. */
bool saved_searches_list(struct workspace *workspace, struct saved_searches *searches, struct error *error);
/* Lists the saved and recurring queries whose text or name begins with `typed`. Release the list even after a
 * failure. */
bool saved_searches_offer(struct workspace *workspace, const char *typed, struct saved_searches *offers,
                          struct error *error);
/* The search called `name`, or NULL. Does not block. */
const struct saved_search *saved_searches_find(const struct saved_searches *searches, const char *name);
void saved_searches_release(struct saved_searches *searches);
void saved_changes_release(struct saved_changes *changes);

/* ---- Extra roots, and members of archives and binaries. These block. ---- */

/* Returns the folder to open for an extra root, which is given as a path or a URL; the caller frees it.
 * Adapts `settings` to the root: clears `exclude`, and sets `origin` unless the root is a local folder. */
char *engine_prepare_root(struct engine *engine, const char *given, struct index_settings *settings,
                          struct error *error);

/* Extracts a member of an archive or a binary. Returns the absolute path of a read-only copy, for the caller
 * to free; NULL if `path` is not a member, or no copy can be made. */
char *workspace_copy_of(struct workspace *workspace, const char *path);
/* Deletes the oldest copies of members beyond `size` bytes, but none that is held, or was asked for since
 * `spared`, a clock_wall() value. The call is cheap if no copy has been made. */
void engine_trim_copies(struct engine *engine, int64_t size, int64_t spared);
/* Keeps the copy at an absolute path from being deleted, until the returned descriptor is closed. Returns -1
 * if the path is not a copy of a member. */
int engine_hold_copy(struct engine *engine, const char *path);

/* ---- Exporting and importing an index. These block. ---- */

/* Writes the workspace's index to `file`. */
bool workspace_export(struct workspace *workspace, const char *file, struct error *error);
/* Replaces the workspace's index. `from` is a file that workspace_export() wrote, or the root that the
 * workspace had before it moved. After a failure the index is as it was. The next scan catches up with the
 * disk. */
bool workspace_import(struct workspace *workspace, const char *from, struct error *error);

/* ---- Checks, for `tagseek doctor`. Each blocks, and describes what it found in `report`. ---- */

bool check_ctags(const struct index_settings *settings, struct buffer *report, struct error *error);
bool check_grammars(const struct engine *engine, struct buffer *report, struct error *error);
bool check_sqlite(struct buffer *report, struct error *error);
bool check_libraries(struct buffer *report, struct error *error);
bool check_history(const char *root, const struct index_settings *settings, struct buffer *report,
                   struct error *error);
bool check_index(struct workspace *workspace, struct buffer *report, struct error *error);

/* ---- Text, treated as indexing treats it. ---- */

/* Turns a file's bytes into UTF-8 with "\n" line ends, in place, just as indexing does. */
void text_decode(struct buffer *text);
/* Whether `name` can be the `encoding` of struct index_settings. */
bool text_encoding_is_known(const char *name);
/* Appends a word as the index stores it: in lower case, without accents. Returns false unless `word` is a
 * single word. */
bool text_fold_word(struct buffer *out, const char *word);
