/* Name resolution: works out what the name at a position refers to. docs/navigation.md gives the order of
 * preference. A resolution's strings live as long as its navigator. */
#pragma once

#include "index/nav/code/scope.h"
#include "index/nav/resolve/origin.h"

enum sought { SOUGHT_DEFINITION, SOUGHT_DECLARATION };

struct resolution {
    const char *name;            /* the name at its definition, which an import may have aliased */
    definition_list definitions; /* best first; for a module, the starts of its files */
    bool is_module, is_local;
    struct binding binding; /* if `is_local` */
};

/* Resolves the name at the request's position, or the request's name, and sets `site` to where that is. */
struct resolution resolution_of_request(struct navigator *navigator, enum sought sought, struct site *site);
/* Resolves the name at a site. `depth` counts the resolutions of receivers that led to this one; pass 0. */
struct resolution resolution_of(struct navigator *navigator, const struct site *site, enum sought sought,
                                int depth);

static inline void resolution_release(struct resolution *resolution) {
    vector_release(&resolution->definitions);
}
