/* Builds the list of locations that definitions and references return. */
#pragma once

#include "index/tagseek.h"

/* Appends a location, with copies of its path and its line. The line, unless it is NULL, is taken up to its
 * line end or for `length` bytes, whichever is less; a long one is cut. */
void locations_add(struct locations *locations, struct location location, size_t length);
