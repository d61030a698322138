/* A thread that keeps raising a number in a file, by which other processes can tell that this one runs. */
#pragma once

#include <sys/types.h>

enum { HEARTBEAT_MILLISECONDS = 100 };

struct heartbeat;

/* Writes 1, 2, 3… as a uint64_t at `offset`. Returns NULL, and writes nothing, if no thread can be started.
 * The descriptor must stay open until heartbeat_stop(). */
struct heartbeat *heartbeat_start(int descriptor, off_t offset);
/* `heartbeat` may be NULL. */
void heartbeat_stop(struct heartbeat *heartbeat);
