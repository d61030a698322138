/* Recognizes the patterns of code that introduce a parameter or a local variable, in each dialect. */
#pragma once

#include "index/nav/code/scope.h"

/* Whether the word at lexeme `index` introduces a parameter or a local. If so, fills in `binding`. */
bool local_binding_at(const struct code *code, size_t index, struct binding *binding);
