/* Guesses the type of a receiver, the x of x.member, to choose among members of the same name. There is no
 * type inference: the words in the receiver's declaration are tried as containers, and then the words in
 * their own declarations. */
#pragma once

#include "index/nav/code/extent.h"
#include "index/nav/resolve/resolution.h"

/* How to resolve a receiver. Resolution is recursive, since the b of a.b depends on what `a` is, so
 * resolution.c passes resolution_of() down, with the depth that it has reached. */
struct receiver_resolver {
    struct resolution (*resolve)(struct navigator *navigator, const struct site *site, enum sought sought,
                                 int depth);
    int depth;
};

/* Keeps those of `definitions` that fit the likeliest guess; all of them, if no guess fits. `around` has the
 * definitions that enclose the site, innermost first. */
void receiver_type_narrow(struct navigator *navigator, const struct site *site, const symbol_list *around,
                          struct receiver_resolver resolver, definition_list *definitions);

/* Whether the last name of a container such as ns::C is `name`. */
bool container_is_named(const char *container, const char *name);
/* Whether a folder or the file in `path` is named after the last component of `module`. */
bool path_has_module(const char *path, const char *module);
