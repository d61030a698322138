/* The import graph as JSON and for Graphviz, for the request and the command alike. */
#pragma once

#include "index/tagseek.h"
#include "server/present/places.h"

#include <jansson.h>

/* {uri, path, distance, group?}.  */
json_t *dependency_to_json(const struct dependency *file, struct uri_base base);
/* Whether it is part of the answer: a file is not among its own dependencies, but has its place in an order.
 */
bool dependency_is_listed(const struct dependency_request *request, const struct dependency *file);
struct buffer dependencies_to_dot(const struct dependencies *found);
