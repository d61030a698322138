/* The navigator: what one navigation request works on. It holds a view of each source, the import graph of
 * the request's source, and the subject: the file that the request is about. It is for one thread. */
#pragma once

#include "index/graph/graph.h"
#include "index/nav/code/code.h"
#include "index/query/symbol/search.h"

/* A definition or declaration, found by its name. */
struct definition {
    size_t source;
    const char *path, *language, *container;
    struct span span;
    enum kind kind;
    bool declaration, file_scope;
    enum file_class file_class;
    const struct file_summary *file; /* NULL for one in the subject */
};

typedef VECTOR(struct definition) definition_list;

struct navigator {
    const struct navigation_request *request;
    struct view *views;
    struct searched_segments segments;
    struct graph *graph; /* of the request's source */
    /* The request's file. NULL for a request by name, and for a file that is not text or not in a chosen
     * language. */
    struct code *subject;
    struct vertex *vertex; /* the subject's vertex in the graph */
    size_t offset;         /* the request's position, in bytes of the subject */
    struct arena arena;

    /* Private. */
    struct table names, files;
    struct buffer text;
    unsaved_buffer_list private_buffers;
};

/* Opens the views and loads the subject. `request` must outlive the navigator. After a failure,
 * navigator_close() does nothing and returns false. */
bool navigator_open(struct navigator *navigator, const struct navigation_request *request,
                    struct error *error);
/* Frees the navigator's data. Fails if reading met an error, or if the request was cancelled. */
bool navigator_close(struct navigator *navigator, struct error *error);

/* Whatever the next four functions return lives as long as the navigator. */

/* Copies a name as it is written, in the spelling of symbols; see name_normalize(). */
const char *navigator_name(struct navigator *navigator, const char *written, size_t length);
/* Every symbol of this name in every source, except parameters and locals. Case is ignored if the symbol's
 * language ignores it, and so does the subject's, if there is one. */
const definition_list *navigator_look_up(struct navigator *navigator, const char *name);
/* Loads a file with its symbols, imports and lexemes; NULL if there is no such text file. */
struct code *navigator_code(struct navigator *navigator, size_t source, const char *path);
/* Loads only a file's text; NULL if there is no such text file. */
const struct buffer *navigator_text(struct navigator *navigator, size_t source, const char *path);

bool navigator_is_subject(const struct navigator *navigator, size_t source, const char *path);
/* False if a view or the import graph was incomplete, so that an answer may lack something. */
bool navigator_is_complete(const struct navigator *navigator);
