/* Guesses what a member belongs to. There is no inference of types: the words in the declaration of what
 * comes before the dot are tried as containers, and then the words in their own declarations. */
#pragma once

#include "index/nav/code/extent.h"
#include "index/nav/resolve/resolution.h"

/* Keeps, of `definitions`, those that the likeliest guess fits; all, if none does. */
void receiver_type_narrow(struct navigator *navigator, const struct site *site, const symbol_list *around,
                          int depth, definition_list *definitions);

/* Whether the last name of a container such as ns::C is `name`. */
bool container_is_named(const char *container, const char *name);
/* Whether a folder or the file in a path is called as a module's last name is. */
bool path_has_module(const char *path, const char *module);
