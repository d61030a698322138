/* Follows a file's directives. Each branch of an #if starts from the same position in the text's scopes, and
 * the first branch decides the position after #endif. */
#pragma once

#include "index/analyze/macros/declaration.h"

enum { MAX_SCOPES = 24 };

/* The scopes that are open, the innermost at `top`. */
struct position {
    size_t top;
    struct scope scopes[MAX_SCOPES];
};

struct conditional {
    struct position before, after_first;
    bool has_else;
};

struct conditionals {
    VECTOR(struct conditional) open;
    size_t untracked; /* how many more are open, nested too deeply to be tracked */
};

/* Takes the directive at the front of the rewriter's stream. */
void directives_scan(struct conditionals *conditionals, struct position *position, struct rewriter *rewriter);
