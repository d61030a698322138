/* `tagseek mcp`: the Model Context Protocol on stdin and stdout. */
#pragma once

#include "server/watch/host.h"

/* Serves until a signal comes, or until the input has ended and every request has been answered. */
bool mcp_serve(const struct host_paths *paths, void (*warn)(const char *text), struct error *error);
