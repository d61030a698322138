/* The macros that one file can use. Without a build nobody knows which headers a file really includes, or
 * which branch of an #if holds, so where a name has several definitions the likeliest is taken. */
#pragma once

#include "index/analyze/macros/header_macros.h"
#include "index/analyze/macros/macro.h"
#include "index/base/strings.h"

struct macro_sources {
    const char *path;                    /* of the file */
    const struct macro_table *workspace; /* may be NULL */
    const string_list *predefined;       /* the user's, as macro_parse_option() reads them; may be NULL */
};

struct visible_macros {
    const struct macro_sources *sources;
    struct table predefined, own, includes; /* `includes` is by the last part of the path */
    struct arena arena;
    macro_names *used;           /* gets the names that the answers depended on, with repeats */
    uint32_t recently_used[256]; /* spares `used` most repeats */
};

void visible_macros_init(struct visible_macros *macros, const struct macro_sources *sources,
                         macro_names *used);
void visible_macros_release(struct visible_macros *macros);
/* Takes note of one of the file's #define, #undef and #include directives, and ignores any other. */
void visible_macros_read(struct visible_macros *macros, struct pp_token directive);

/* The definition of `name` that accepts so many arguments, or NULL. The user's comes first, then the file's
 * own, then that of the header whose macro produced the name, then that of an included header, then that of
 * the nearest header. */
const struct macro *visible_macros_find(struct visible_macros *macros, struct pp_token name,
                                        int argument_count);
/* Whether `name` has any definition. */
bool visible_macros_have(struct visible_macros *macros, struct pp_token name);
/* Whether a macro surely applies to `name`, and is not just somewhere in the workspace. */
bool visible_macros_is_sure(const struct visible_macros *macros, const struct macro *macro,
                            struct pp_token name);

/* One use of a macro. A token's invocations say which macros must not expand it again. */
struct invocation {
    const struct macro *macro;
    const struct invocation *outer;
    unsigned depth;
};

enum attribute_class {
    ATTRIBUTE_NOT,
    ATTRIBUTE_EMPTY,
    ATTRIBUTE_PROPER, /* only attributes and specifiers, such as __attribute__((packed)) or `static inline` */
};

/* Whether a macro stands for something that a declaration could do without. `macro` may be NULL. */
enum attribute_class visible_macros_classify(struct visible_macros *macros, const struct macro *macro);
