/* What a name at a place means. docs/navigation.md gives the order of preference. */
#pragma once

#include "index/nav/code/scope.h"
#include "index/nav/resolve/origin.h"

enum sought { SOUGHT_DEFINITION, SOUGHT_DECLARATION };

struct resolution {
    const char *name;            /* where it is defined, which an import may have changed */
    definition_list definitions; /* the best first; for a module, the starts of its files */
    bool is_module, is_local;
    struct binding binding; /* of a local */
};

/* Of the request's place, or its name; `site` becomes that. */
struct resolution resolution_of_request(struct navigator *navigator, enum sought sought, struct site *site);
/* `depth` counts the questions about receivers that led to this one. */
struct resolution resolution_of(struct navigator *navigator, const struct site *site, enum sought sought,
                                int depth);
void resolution_release(struct resolution *resolution);
