/* The shapes of code that introduce a parameter or a local. */
#pragma once

#include "index/nav/code/scope.h"

/* Whether the word at `index` stands in one of them. */
bool local_binding_at(const struct code *code, size_t index, struct binding *binding);
