/* Keeps the process alive when a mapped segment is truncated. A read beyond the file's new end raises SIGBUS;
 * within a guarded range, the guard maps a page of zeros there and counts the fault. Any other SIGBUS has its
 * usual effect. Any thread may call these functions. */
#pragma once

#include <stddef.h>

/* Guards a mapping. The first call installs the process-wide handler. */
void sigbus_guard_add(const void *start, size_t size);
/* Call it before the mapping is unmapped. */
void sigbus_guard_remove(const void *start);
/* The number of faults so far. If it grew while a caller read mapped bytes, the caller must discard what it
 * read. */
unsigned sigbus_guard_fault_count(void);
