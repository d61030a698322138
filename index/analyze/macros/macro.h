/* Macros, and tables of them. Only macros that can take part in a declaration are kept: not constants,
 * expressions or statements. */
#pragma once

#include "index/analyze/macros/pp_token.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/table.h"

#include <stdatomic.h>

enum { OBJECT_LIKE = -1, MAX_MACRO_PARAMETERS = 64 };

/* One #define. It points into the text that it was read from. */
struct macro {
    const char *name, *parameters, *body;
    const char *header;       /* the path of the workspace's header that defines it, or NULL */
    const struct macro *next; /* another definition of the name */
    uint32_t name_length, parameters_length, body_length;
    int8_t parameter_count; /* OBJECT_LIKE, or how many, a variadic one included */
    bool is_variadic;
    bool is_predefined;   /* by the user */
    bool is_redefinition; /* it follows an #undef of its name */
};

/* Reads "NAME BODY" or "NAME(PARAMETERS) BODY" from `lexer`. Returns false if that is malformed. */
bool macro_parse(struct macro *macro, struct pp_lexer *lexer);
/* Reads a definition in the form of a compiler's -D option: "NAME=BODY" or "NAME(PARAMETERS)=BODY". Without
 * the = the body is empty. */
bool macro_parse_option(struct macro *macro, const char *option);
struct pp_lexer macro_body(const struct macro *macro);
/* `argument_count` is OBJECT_LIKE for a name without parentheses, and 0 for empty ones. */
bool macro_accepts(const struct macro *macro, int argument_count);
/* Whether a macro's body can be a declaration, or part of one. */
bool macro_may_declare(const struct macro *macro);

/* The macros of a workspace's headers. Once filled it does not change, and threads share it. */
struct macro_table {
    int64_t hash; /* of what it was filled from */
    struct table by_name;
    struct arena arena;
    atomic_uint references;
};

struct macro_table *macro_table_create(int64_t hash);
/* Adds a copy of what header_macros_extract() wrote for the header at `path`. */
void macro_table_add(struct macro_table *table, const char *path, const struct buffer *definitions);
struct macro_table *macro_table_retain(struct macro_table *table);
/* Drops a reference. `table` may be NULL. */
void macro_table_drop(struct macro_table *table);

/* In a header's definitions, this starts the line of a redefinition. */
#define MACRO_REDEFINITION_MARK '!'

/* The hash under which a name is listed as one that a file's symbols depend on. It is stored. */
static inline uint32_t macro_name_hash(const char *name, size_t length) {
    return (uint32_t)hash_bytes(name, length);
}
