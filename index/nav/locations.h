/* Building a list of locations. */
#pragma once

#include "index/tagseek.h"

/* Copies the path and, unless it is NULL, the line, which goes on to a line's end or for `length` bytes. */
void locations_add(struct locations *locations, struct location location, size_t length);
