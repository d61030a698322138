/* Finds the places that pasted text names: path:17, path:17:3, path(17,3), path#L17, and the like within a
 * line of a compiler's output or of a stack trace. Any text is fine. */
#pragma once

#include "index/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

enum { MAX_PLACES = 8 };

struct named_place {
    /* The text that ends in the path, with "/" for "\". Where the path starts is not known, since it may have
     * spaces. */
    const char *before;
    uint32_t line, column; /* from 1; 0 if it was not given */
    bool
        is_typed; /* the text is nothing but this place, and its path is relative, so it may be abbreviated */
};

/* Fills `places` in the order of the text, and returns how many there are. A text that is one path without a
 * line counts too. The strings live in `arena`. */
size_t places_parse(const char *text, struct named_place places[MAX_PLACES], struct arena *arena);

/* The function of a frame such as `tcp_v4_connect+0x1a/0x80`, in `arena`; NULL if the text has none. */
const char *places_parse_function(const char *text, struct arena *arena);
