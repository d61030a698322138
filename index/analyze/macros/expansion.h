/* Macro expansion: replaces one invocation at the front of a token stream by the macro's body. */
#pragma once

#include "index/analyze/macros/token_stream.h"
#include "index/analyze/macros/visible_macros.h"

/* Whether `name` was produced by `macro` itself, or by too long a chain of macros, and so must stay. */
bool expansion_is_recursive(const struct macro *macro, struct pp_token name);
/* Drops the invocation, which is the next `length` tokens, and pushes what it expands to. Macros in the
 * result are left for the caller to expand. */
void expansion_replace(struct token_stream *stream, struct visible_macros *macros, const struct macro *macro,
                       size_t length);
