/* What one navigation request works on: a view of each source, the import graph of its own, and its file. */
#pragma once

#include "index/graph/graph.h"
#include "index/nav/code/code.h"
#include "index/query/symbol/segments.h"

/* A definition or declaration, found by its name. */
struct definition {
    size_t source;
    const char *path, *language, *container;
    struct span span;
    enum kind kind;
    bool declaration, file_scope;
    enum file_class file_class;
};

typedef VECTOR(struct definition) definition_list;

struct navigator {
    const struct navigation_request *request;
    struct view *views;
    struct searched_segments segments;
    struct graph *graph; /* of the request's source */
    /* NULL for a request by name, and for a file that is not text or not in a chosen language. */
    struct code *subject;
    struct vertex *vertex;
    size_t offset; /* of the request's place */
    struct arena arena;

    /* Private. */
    struct table names, files;
    struct buffer text;
    unsaved_buffer_list lent;
};

/* Close it even after a failure. */
bool navigator_open(struct navigator *navigator, const struct navigation_request *request,
                    struct error *error);
/* Reports any error that reading met, and that the request was cancelled. */
bool navigator_close(struct navigator *navigator, struct error *error);

/* All that these return lives as long as the navigator. */

/* Every symbol of this name in every source, but for parameters and locals. */
const definition_list *navigator_look_up(struct navigator *navigator, const char *name);
/* NULL if there is no such text file. */
struct code *navigator_code(struct navigator *navigator, size_t source, const char *path);
/* The same, when only the text is wanted. */
const struct buffer *navigator_text(struct navigator *navigator, size_t source, const char *path);

bool navigator_is_subject(const struct navigator *navigator, size_t source, const char *path);
bool navigator_is_complete(const struct navigator *navigator);
