/* Keeps the process alive when a memory-mapped file is truncated. A read beyond the file's new end raises
 * SIGBUS; the guard maps a page of zeros there and counts the fault. Any thread may call these functions. */
#pragma once

/* Installs the process-wide SIGBUS handler, once. Call it before mapping a file. */
void sigbus_guard_install(void);
/* Installs the handler, and returns the number of faults so far. If the number grew while a caller read
 * mapped bytes, the caller must discard what it read. */
unsigned sigbus_guard_fault_count(void);
